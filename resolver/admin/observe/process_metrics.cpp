#include <dirent.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cstdlib>
#include <memory>

#include "dht/io/file.h"
#include "resolver/admin/observe/metrics.h"

namespace trihop::resolver::observe {
namespace {

void write_memory(Exposition& out) {
  constexpr size_t max_statm_size = 4096;
  const dht::Result<std::string> pages = dht::read_file("/proc/self/statm", max_statm_size);
  if (!pages) {
    return;
  }
  const auto page_size = static_cast<uint64_t>(::sysconf(_SC_PAGESIZE));
  char* rest = nullptr;
  const uint64_t mapped = std::strtoull(pages->c_str(), &rest, 10);
  const uint64_t resident = std::strtoull(rest, nullptr, 10);
  out.gauge("process_virtual_memory_bytes", "Address space in use.").sample(mapped * page_size);
  out.gauge("process_resident_memory_bytes", "Physical memory in use.").sample(resident * page_size);
}

void write_descriptors(Exposition& out) {
  if (const std::unique_ptr<DIR, int (*)(DIR*)> folder{::opendir("/proc/self/fd"), ::closedir}) {
    size_t count = 0;
    while (const dirent* entry = ::readdir(folder.get())) {
      count += entry->d_name[0] == '.' ? 0 : 1;
    }
    out.gauge("process_open_fds", "Open file descriptors.").sample(count);
  }
  if (rlimit files{}; ::getrlimit(RLIMIT_NOFILE, &files) == 0) {
    out.gauge("process_max_fds", "The limit on open file descriptors.").sample(files.rlim_cur);
  }
}

}  // namespace

void write_process_metrics(Exposition& out, int64_t started_at) {
  out.gauge("process_start_time_seconds", "When the process started, since 1970.").sample(started_at);
  if (timespec used{}; ::clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used) == 0) {
    const std::chrono::duration<double> seconds =
        std::chrono::seconds(used.tv_sec) + std::chrono::nanoseconds(used.tv_nsec);
    out.counter("process_cpu_seconds_total", "Processor time used, in user and system mode.").sample(seconds.count());
  }
  write_memory(out);
  write_descriptors(out);
}

}  // namespace trihop::resolver::observe
