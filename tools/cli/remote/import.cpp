#include <filesystem>

#include "tools/cli/remote/zone_pull.h"
#include "zonefile/reader.h"

namespace trihop::tools::cli {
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

}  // namespace

Exit import_command(CommandLine& line) {
  std::vector<std::string> paths;
  zonefile::ReadOptions reading;
  ImportFlags flags;
  PullFlags pulling;
  line.explain("Each zone changes at once, on every node. If any file has a fault, nothing changes.");
  line.example("example.com.zone");
  line.example("--origin example.org --dry-run db.example");
  line.example("--from 192.0.2.1 --key-file transfer.key example.com example.org");
  line.positional("FILE", paths, "Master files; a folder stands for its *.zone files, and - for standard input.");
  line.option("--origin", "NAME", reading.origin, "The zone's name. Default: the SOA's owner, or the file's name.");
  pulling.declare(line);
  flags.declare(line);
  RemoteNode node(line);
  if (const auto exit = line.parse()) {
    return *exit;
  }
  if (pulling.server ? reading.origin.has_value() : pulling.key_file.has_value()) {
    return line.wrong_call("--key-file goes with --from, and --origin with files");
  }
  ZoneUpload upload(node);
  if (pulling.server) {
    const dht::Result<> pulled = pulling.pull(paths, node, upload);
    return pulled ? upload.send("import", flags.to_json()) : pulled;
  }
  const dht::Result<std::vector<std::string>> files = expand_folders(paths);
  if (!files) {
    return files;
  }
  if (reading.origin && files->size() > 1) {
    return line.wrong_call("--origin names one zone, so give one file with it");
  }

  for (std::size_t index = 0; index < files->size(); ++index) {
    const std::string& file = (*files)[index];
    node.progress().show(fmt::format("Reading file {} of {}", with_commas(index + 1), with_commas(files->size())));
    reading.on_progress = [&](const zonefile::Progress& progress) {
      node.progress().show(
          fmt::format("Read {} of {} from {}", size_text(progress.bytes_read), size_text(progress.total_bytes), file));
    };
    upload.add(file, zonefile::read_file(file, reading));
  }
  return upload.send("import", flags.to_json());
}

}  // namespace trihop::tools::cli
