#include "resolver/admin/observe/query_log.h"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <sys/stat.h>

#include <nlohmann/json.hpp>

#include "dht/io/descriptor.h"
#include "resolver/admin/observe/query_line.h"
#include "tests/support/temp_folder.h"
#include "wire/message.h"

namespace trihop::resolver::observe {
namespace {

using dht::log::Format;
using ::testing::HasSubstr;

const DnsClient logged_client{dht::Address::parse("[2001:db8::1]:4242").value(), Transport::tls};

wire::Bytes response_about(const wire::Name& name) {
  return wire::Message::query(name, wire::RrType::aaaa).response().to_wire();
}

std::string line_for(wire::ByteView response, Format format) {
  LoggedQuery query{.unix_milliseconds = 1'700'000'000'007, .client = logged_client, .rcode = wire::Rcode::badvers};
  const wire::NameView name = read_response(response, query);
  std::string line;
  append_query_line(line, query, name, format);
  return line;
}

TEST(QueryLine, SaysWhoAskedWhat) {
  const wire::Bytes response = response_about(wire::Name::from_text("Www.example").value());
  EXPECT_EQ(line_for(response, Format::text),
            "2023-11-14T22:13:20.007Z [2001:db8::1]:4242 tls QUERY Www.example. IN AAAA BADVERS 29\n");
  EXPECT_EQ(line_for(response, Format::json),
            R"({"time":"2023-11-14T22:13:20.007Z","client":"2001:db8::1","port":4242,"transport":"tls",)"
            R"("opcode":"QUERY","name":"Www.example.","class":"IN","type":"AAAA","rcode":"BADVERS","size":29,)"
            "\"truncated\":false}\n");
}

TEST(QueryLine, AQuestionThatIsCutShortIsLeftOut) {
  const wire::Bytes response = response_about(wire::Name::from_text("www.example").value());
  for (size_t size = wire::header_size; size < response.size(); ++size) {
    const wire::Bytes cut = wire::to_bytes(std::span(response).first(size));
    EXPECT_THAT(line_for(cut, Format::text), HasSubstr(" QUERY - - - BADVERS "));
    EXPECT_TRUE(nlohmann::json::parse(line_for(cut, Format::json))["name"].is_null());
  }
}

TEST(QueryLine, NoByteInANameCanForgeAFieldOrALine) {
  for (int byte = 0; byte <= UINT8_MAX; ++byte) {
    const wire::Name name = wire::child_name(std::string(3, static_cast<char>(byte)), {}).value();
    const std::string text = line_for(response_about(name), Format::text);
    EXPECT_THAT(text, ::testing::MatchesRegex("([!-~]+ ){8}[0-9]+\n"));
    const std::string logged = nlohmann::json::parse(line_for(response_about(name), Format::json))["name"];
    EXPECT_EQ(wire::Name::from_text(logged).value(), name);
  }
}

class QueryLogTest : public ::testing::Test {
 protected:
  void write_lines(size_t count, size_t thread = 0) {
    for (size_t line = 0; line < count; ++line) {
      log_->observe(thread, logged_client, response_, wire::Rcode::noerror);
    }
  }

  bool comes_to(uint64_t written, uint64_t dropped) const {
    const auto matches = [&] { return log_->counts().written == written && log_->counts().dropped == dropped; };
    for (int tries = 0; tries < 6000 && !matches(); ++tries) {
      std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    return matches();
  }

  static size_t lines_in(const std::string& text) { return std::count(text.begin(), text.end(), '\n'); }

  dht::Descriptor make_pipe() const {
    EXPECT_EQ(::mkfifo(path_.c_str(), 0600), 0);
    return dht::Descriptor(::open(path_.c_str(), O_RDONLY | O_NONBLOCK));
  }

  testing::TempFolder folder_;
  std::string path_ = folder_ / "queries";
  wire::Bytes response_ = response_about(wire::Name::from_text("www.example").value());
  std::unique_ptr<QueryLog> log_;
};

TEST_F(QueryLogTest, AppendsEveryThreadsLinesBeforeItCloses) {
  folder_.write("queries", "earlier\n");
  log_ = QueryLog::open({path_}, 2).value();
  write_lines(100, 0);
  write_lines(50, 1);
  log_.reset();
  EXPECT_THAT(testing::contents_of(path_), ::testing::StartsWith("earlier\n20"));
  EXPECT_EQ(lines_in(testing::contents_of(path_)), 151);
}

TEST_F(QueryLogTest, KeepsTheOldFileIfItCannotOpenANewOne) {
  log_ = QueryLog::open({path_}, 1).value();
  std::filesystem::rename(path_, path_ + ".1");
  std::filesystem::create_directory(path_);
  log_->reopen();
  write_lines(3);
  log_.reset();
  EXPECT_EQ(lines_in(testing::contents_of(path_ + ".1")), 3);
}

TEST_F(QueryLogTest, AFullDiskCostsOnlyLines) {
  log_ = QueryLog::open({"/dev/full"}, 1).value();
  write_lines(100);
  EXPECT_TRUE(comes_to(0, 100));
}

TEST_F(QueryLogTest, AReaderThatHasGoneCostsOnlyLines) {
  dht::Descriptor reader = make_pipe();
  log_ = QueryLog::open({path_}, 1).value();
  reader = {};
  write_lines(10);
  EXPECT_TRUE(comes_to(0, 10));
}

TEST_F(QueryLogTest, AReaderThatPausesGetsEveryLineThatWasNotCountedAsDropped) {
  constexpr size_t lines = 30'000;
  const dht::Descriptor reader = make_pipe();
  log_ = QueryLog::open({path_}, 1).value();
  write_lines(lines);
  const uint64_t dropped = log_->counts().dropped;
  EXPECT_GT(dropped, 0);
  ::fcntl(reader.get(), F_SETFL, 0);
  for (size_t read = 0; read < lines - dropped;) {
    std::string text(1 << 16, '\0');
    ASSERT_GT(::read(reader.get(), text.data(), text.size()), 0);
    read += lines_in(text);
  }
  EXPECT_TRUE(comes_to(lines - dropped, dropped));
}

TEST_F(QueryLogTest, SaysWhyItCannotOpen) {
  EXPECT_THAT(QueryLog::open({folder_ / "missing/queries"}, 1).error(), HasSubstr("missing/queries: No such file"));
  make_pipe();
  EXPECT_THAT(QueryLog::open({path_}, 1).error(), HasSubstr("start the reader first"));
}

}  // namespace
}  // namespace trihop::resolver::observe
