#include <filesystem>
#include "resolver/admin/declaration/operation.h"
#include "resolver/admin/operations/parts/zone_pull.h"
#include "zonefile/reader.h"

namespace trihop::resolver::admin {
namespace {

/// Replaces each folder with the *.zone files in it.
dht::Result<std::vector<std::string>> expand_folders(const std::vector<std::string>& paths) {
  std::vector<std::string> files;
  for (const std::string& path : paths) {
    std::error_code error;
    std::filesystem::directory_iterator entry(path, error);
    if (error) {
      files.push_back(path == "-" ? "/dev/stdin" : path);
      continue;
    }
    const std::size_t first = files.size();
    for (; entry != std::filesystem::directory_iterator(); entry.increment(error)) {
      if (entry->path().extension() == ".zone") {
        files.push_back(entry->path());
      }
    }
    if (error || files.size() == first) {
      return dht::failure("{} is a folder, and {}", path, error ? error.message() : "has no *.zone files");
    }
    std::sort(files.begin() + first, files.end());
  }
  return files;
}

class ImportZones final : public ZoneUpload {
  void declare(Declaration& it) override {
    it.is("import", Right::admin, "Replace zones with the content of master files.");
    it.is_logged();
    it.command(Topic::zones, "Each zone changes at once, on every node. If any file has a fault, nothing changes.");
    it.example("example.com.zone");
    it.example("--origin example.org --dry-run db.example");
    it.example("--from 192.0.2.1 --key-file transfer.key example.com example.org");
    it.positional("file", paths_, "Master files; a folder stands for its *.zone files, and - for standard input.")
        .local();
    it.option("origin", "NAME", reading_.origin, "The zone's name. Default: the SOA's owner, or the file's name.")
        .local();
    pulling_.declare_in(it);
    declare_upload(it);
  }

  Reply perform(Services& services, Request& request) override {
    return import_attached(services, request, Secondaries::refuse);
  }

  dht::Result<> run_command(Terminal& terminal) override {
    if (pulling_.server ? reading_.origin.has_value() : pulling_.key_file.has_value()) {
      return terminal.wrong_call("--key-file goes with --from, and --origin with files");
    }
    const dht::Result<> read = pulling_.server ? pulling_.pull(paths_, terminal, *this) : read_files(terminal);
    return read ? send_zones(terminal) : read;
  }

  dht::Result<> read_files(Terminal& terminal) {
    const dht::Result<std::vector<std::string>> files = expand_folders(paths_);
    if (!files) {
      return tl::unexpected(files.error());
    }
    if (reading_.origin && files->size() > 1) {
      return terminal.wrong_call("--origin names one zone, so give one file with it");
    }
    for (std::size_t index = 0; index < files->size(); ++index) {
      const std::string& file = (*files)[index];
      terminal.progress(fmt::format("Reading file {} of {}", with_commas(index + 1), with_commas(files->size())));
      reading_.on_progress = [&](const zonefile::Progress& progress) {
        terminal.progress(fmt::format("Read {} of {} from {}", size_text(progress.bytes_read),
                                      size_text(progress.total_bytes), file));
      };
      add_zone(terminal, file, zonefile::read_file(file, reading_));
    }
    return {};
  }

  std::vector<std::string> paths_;
  zonefile::ReadOptions reading_;
  PullFlags pulling_;
};

}  // namespace

OperationList import_operations() {
  return list_of<ImportZones>();
}

}  // namespace trihop::resolver::admin
