#include "zonefile/parse/source.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

#include "zonefile/parse/encoding.h"

namespace trihop::zonefile {
namespace {

/// A file up to this size is read with one call, and closed.
constexpr size_t small_file_size = size_t{64} << 10;
/// Of text that is held whole. It fits fifty million records, and ends the reading of an endless pipe.
constexpr size_t max_held_size = size_t{4} << 30;

auto system_failure() {
  return wire::failure("cannot read the file: {}", std::generic_category().message(errno));
}

}  // namespace

wire::Result<Source> Source::open(const std::string& path, Kind kind) {
  // Opening a pipe would otherwise wait for a writer before it can be refused.
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | (kind == Kind::regular_file ? O_NONBLOCK : 0));
  Source source;
  source.name_ = path;
  source.file_.reset(descriptor < 0 ? nullptr : fdopen(descriptor, "r"));
  if (!source.file_ || fstat(descriptor, &source.status_) != 0) {
    return system_failure();
  }
  if (kind == Kind::regular_file && !S_ISREG(source.status_.st_mode)) {
    return wire::failure("it is not a regular file");
  }
  return source.load().map([&source] { return std::move(source); });
}

wire::Result<Source> Source::from_text(std::string_view text, const std::string& name) {
  Source source;
  source.name_ = name;
  source.borrowed_ = text;
  return detect_wide_encoding(text)
      .and_then([&source](const char* encoding) { return source.convert_from(encoding); })
      .map([&source] { return std::move(source); });
}

bool Source::is_same_file(const Source& other) const {
  return status_.st_dev == other.status_.st_dev && status_.st_ino == other.status_.st_ino;
}

wire::Result<std::string_view> Source::read(size_t offset, size_t size) {
  if (!file_) {
    return text().substr(offset, size);
  }
  buffer_.clear();
  struct stat now {};
  if (fseeko(file_.get(), offset, SEEK_SET) != 0 || !append_to_buffer(size) || fstat(fileno(file_.get()), &now) != 0) {
    return system_failure();
  }
  if (now.st_size != status_.st_size || now.st_mtim.tv_sec != status_.st_mtim.tv_sec ||
      now.st_mtim.tv_nsec != status_.st_mtim.tv_nsec) {
    return wire::failure("the file changed while it was being read; try again");
  }
  return buffer_;
}

wire::Result<> Source::load() {
  const bool is_regular = S_ISREG(status_.st_mode);
  const size_t first_size = is_regular ? std::min<size_t>(status_.st_size + 1, small_file_size) : small_file_size;
  const auto encoding = append_to_buffer(first_size).and_then([this] { return detect_wide_encoding(buffer_); });
  if (!encoding) {
    return tl::unexpected(encoding.error());
  }
  if (is_regular && *encoding == nullptr && buffer_.size() == small_file_size) {
    return {};
  }
  while (std::feof(file_.get()) == 0) {
    if (buffer_.size() >= max_held_size) {
      return wire::failure("more than {} GiB must be given as a regular file in UTF-8", max_held_size >> 30);
    }
    if (auto appended = append_to_buffer(small_file_size); !appended) {
      return appended;
    }
  }
  file_.reset();
  return convert_from(*encoding);
}

wire::Result<> Source::append_to_buffer(size_t size) {
  const size_t start = buffer_.size();
  buffer_.resize(start + size);
  buffer_.resize(start + std::fread(&buffer_[start], 1, size, file_.get()));
  if (std::ferror(file_.get()) != 0) {
    return system_failure();
  }
  return {};
}

wire::Result<> Source::convert_from(const char* encoding) {
  if (encoding == nullptr) {
    return {};
  }
  return to_utf8(text(), encoding).map([this](std::string&& converted) {
    buffer_ = std::move(converted);
    borrowed_.reset();
  });
}

}  // namespace trihop::zonefile
