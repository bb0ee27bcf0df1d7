#include "resolver/admin/observe/query_log.h"

#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <condition_variable>
#include <csignal>
#include <deque>
#include <mutex>

#include "dht/io/descriptor.h"
#include "resolver/admin/observe/query_line.h"
#include "resolver/transport/name_ring.h"
#include "resolver/transport/query_counts.h"

namespace trihop::resolver::observe {
namespace {

/// Query threads wake nobody, so the writer looks this often. A ring lasts that long at 700,000 lines a second.
constexpr dht::Duration writer_pause = std::chrono::milliseconds(20);

constexpr dht::Duration drop_warning_interval = std::chrono::minutes(1);

dht::Result<dht::Descriptor> open_for_lines(const std::string& path) {
  // Who asked for what is private. Without O_NONBLOCK, opening a named pipe would wait for a reader.
  constexpr mode_t owner_and_group = 0640;
  constexpr int flags = O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC | O_NONBLOCK | O_NOCTTY;
  dht::Descriptor file(path == "-" ? ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                   : ::open(path.c_str(), flags, owner_and_group));
  if (!file) {
    return dht::failure("--query-log: cannot write to {}: {}", path,
                        errno == ENXIO ? "nothing is reading it; start the reader first" : dht::last_system_error());
  }
  return file;
}

/// Waits for as long as it takes. Returns how much was written before any error.
size_t write_patiently(int file, std::string_view text) {
  size_t done = 0;
  while (done < text.size()) {
    const ssize_t count = ::write(file, text.data() + done, text.size() - done);
    if (count >= 0) {
      done += count;
    } else if (dht::should_retry_later()) {
      pollfd writable{.fd = file, .events = POLLOUT};
      ::poll(&writable, 1, -1);
    } else {
      break;
    }
  }
  return done;
}

}  // namespace

class QueryLog::Writer {
 public:
  struct Source {
    NameRing<LoggedQuery> ring{ring_bytes};
    ThreadCounter dropped;
  };

  Writer(QueryLogOptions options, dht::Descriptor file, size_t query_threads)
      : options_(std::move(options)), file_(std::move(file)), sources_(query_threads) {}

  Source& source(size_t thread) { return sources_[thread]; }
  void ask_to_reopen() { should_reopen_ = true; }

  Counts counts() const {
    Counts counts{written_, unwritable_};
    for (const Source& source : sources_) {
      counts.dropped += source.dropped;
    }
    return counts;
  }

  std::optional<std::string> fault() {
    const std::lock_guard lock(mutex_);
    return fault_;
  }

  void run() {
    std::unique_lock lock(mutex_);
    for (bool is_last = false; !is_last;) {
      is_last =
          changed_.wait_for(lock, behind_ ? dht::Duration() : writer_pause, [this] { return should_stop_.load(); });
      lock.unlock();
      take_turn();
      lock.lock();
      fault_ = write_fault_ ? write_fault_ : reopen_fault_;
    }
    has_stopped_ = true;
    changed_.notify_all();
  }

  /// Whether run() has ended.
  bool stop() {
    std::unique_lock lock(mutex_);
    should_stop_ = true;
    changed_.notify_all();
    return changed_.wait_for(lock, stop_patience, [this] { return has_stopped_; });
  }

 private:
  void take_turn() {
    if (should_reopen_.exchange(false)) {
      reopen();
    }
    size_t taken = 0;
    for (Source& source : sources_) {
      source.ring.drain([&](const LoggedQuery& query, wire::NameView name) {
        const size_t whole_lines = lines_.size();
        append_query_line(lines_, query, name, options_.format);
        // A pipe takes this much whole or not at all, so no line is cut short, or mixed with another writer's.
        if (lines_.size() > PIPE_BUF) {
          write_first(whole_lines);
        }
        ++taken;
      });
    }
    write_first(lines_.size());
    constexpr size_t lines_worth_no_pause = 1000;
    behind_ = taken >= lines_worth_no_pause;
    warn_of_drops();
  }

  void reopen() {
    if (dht::Result<dht::Descriptor> file = open_for_lines(options_.path)) {
      file_ = std::move(*file);
      reopen_fault_ = write_fault_ = std::nullopt;
    } else {
      reopen_fault_ = fmt::format("the old query log stays in use: {}", file.error());
      dht::log::error("{}", *reopen_fault_);
    }
  }

  void write_first(size_t size) {
    if (size == 0) {
      return;
    }
    // A disk that filled up may have taken half a line.
    if (is_mid_line_) {
      is_mid_line_ = write_patiently(file_.get(), "\n") == 0;
    }
    const std::string_view text(lines_.data(), size);
    const size_t done = is_mid_line_ ? 0 : write_patiently(file_.get(), text);
    if (done < size) {
      trouble_ = dht::last_system_error();
      is_mid_line_ |= done > 0 && text[done - 1] != '\n';
      write_fault_ = fmt::format("the query log cannot be written: {}", trouble_);
    } else {
      write_fault_.reset();
    }
    written_ += std::count(text.begin(), text.begin() + done, '\n');
    unwritable_ += std::count(text.begin() + done, text.end(), '\n');
    lines_.erase(0, size);
  }

  void warn_of_drops() {
    const uint64_t dropped = counts().dropped;
    const auto now = std::chrono::steady_clock::now();
    // A thread that was left behind may outlast the process's log.
    if (dropped > drops_told_ && now >= next_warning_ && !should_stop_) {
      dht::log::warning("the query log has dropped {} lines: {}", dropped - drops_told_,
                        trouble_.empty() ? "queries came faster than they could be written" : trouble_);
      drops_told_ = dropped;
      next_warning_ = now + drop_warning_interval;
      trouble_.clear();
    }
  }

  QueryLogOptions options_;
  dht::Descriptor file_;
  std::deque<Source> sources_;
  ThreadCounter written_;
  ThreadCounter unwritable_;
  std::atomic<bool> should_reopen_ = false;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<bool> should_stop_ = false;
  bool has_stopped_ = false;
  std::optional<std::string> fault_;

  // The writing thread's.
  std::string lines_;
  bool behind_ = false;
  bool is_mid_line_ = false;
  std::string trouble_;
  std::optional<std::string> write_fault_;
  std::optional<std::string> reopen_fault_;
  uint64_t drops_told_ = 0;
  std::chrono::steady_clock::time_point next_warning_;
};

dht::Result<std::unique_ptr<QueryLog>> QueryLog::open(QueryLogOptions options, size_t query_threads) {
  dht::Result<dht::Descriptor> file = open_for_lines(options.path);
  if (!file) {
    return tl::unexpected(file.error());
  }
  return std::unique_ptr<QueryLog>(
      new QueryLog(std::make_shared<Writer>(std::move(options), std::move(*file), query_threads)));
}

QueryLog::QueryLog(std::shared_ptr<Writer> writer)
    : writer_(std::move(writer)), thread_([writer = writer_] {
        // A reader that has gone, or a file at its size limit, is then an error like any other.
        sigset_t signals;
        sigfillset(&signals);
        pthread_sigmask(SIG_BLOCK, &signals, nullptr);
        pthread_setname_np(pthread_self(), "trihop-log");
        writer->run();
      }) {}

QueryLog::~QueryLog() {
  if (writer_->stop()) {
    thread_.join();
  } else {
    thread_.detach();
  }
}

void QueryLog::observe(size_t thread, const DnsClient& client, wire::ByteView response, wire::Rcode rcode) {
  const auto since_1970 = std::chrono::system_clock::now().time_since_epoch();
  LoggedQuery query{.unix_milliseconds = std::chrono::duration_cast<std::chrono::milliseconds>(since_1970).count(),
                    .client = client,
                    .rcode = rcode};
  const wire::NameView name = read_response(response, query);
  Writer::Source& source = writer_->source(thread);
  if (!source.ring.push(query, name)) {
    source.dropped += 1;
  }
}

void QueryLog::reopen() {
  writer_->ask_to_reopen();
}

QueryLog::Counts QueryLog::counts() const {
  return writer_->counts();
}

std::optional<std::string> QueryLog::fault() const {
  return writer_->fault();
}

}  // namespace trihop::resolver::observe
