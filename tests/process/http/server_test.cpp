#include "resolver/transport/http/limits.h"
#include "tests/process/http/web_client.h"

namespace trihop::testing {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

using WebServer = WebNode;

std::string import_head(const std::string& token, std::size_t length) {
  return fmt::format(
      "POST /api/v1/zones/a.test/import HTTP/1.1\r\nAuthorization: Bearer {}\r\nExpect: 100-continue\r\n"
      "Content-Length: {}\r\n\r\n",
      token, length);
}

std::string reply_to(const dht::Address& server, const std::string& request) {
  const RawConnection connection(server);
  connection.send(request);
  return connection.receive_until("\r\n\r\n");
}

TEST_F(WebServer, AConnectionCarriesManyRequests) {
  const RawConnection connection(web.address);
  connection.send(
      fmt::format("HEAD /api/v1/zones/a.test/export HTTP/1.1\r\nAuthorization: bearer {}\r\n\r\n"
                  "HEAD /api/v1/openapi.json HTTP/1.1\r\n\r\nGET /healthz HTTP/1.1\r\nConnection: close\r\n\r\n",
                  web.token));
  const std::string replies = connection.receive_until("\r\n\r\nok\n");
  EXPECT_THAT(replies, AllOf(StartsWith("HTTP/1.1 200"), EndsWith("ok\n"), Not(HasSubstr("SOA")), Not(HasSubstr("{"))));
  EXPECT_TRUE(connection.ends());
}

TEST_F(WebServer, WhatIsTooLargeOrMalformedIsRefused) {
  std::string headers;
  for (int count = 0; count < 4000; ++count) {
    headers += "X-Padding: 123\r\n";
  }
  EXPECT_THAT(reply_to(web.address, "GET /healthz HTTP/1.1\r\n" + headers + "\r\n"), StartsWith("HTTP/1.1 400"));
  EXPECT_THAT(reply_to(web.address, "GET /" + std::string(9000, 'a') + " HTTP/1.1\r\n\r\n"),
              StartsWith("HTTP/1.1 414"));
  EXPECT_THAT(reply_to(web.address, "GET /" + std::string(8000, 'a') + " HTTP/1.1\r\n\r\n"),
              StartsWith("HTTP/1.1 404"));
  EXPECT_THAT(reply_to(web.address, "hello\r\n\r\n"),
              AllOf(StartsWith("HTTP/1.1 400"), HasSubstr("Connection: close")));

  EXPECT_THAT(reply_to(web.address, import_head(web.token, 200 << 20)), StartsWith("HTTP/1.1 413"));
  EXPECT_THAT(reply_to(web.address, import_head("unknown", 100)), StartsWith("HTTP/1.1 401"));
  const Arguments chunked = {"-H", "Transfer-Encoding: chunked", "--data-binary", "@-"};
  EXPECT_THAT(web.fetch("/api/v1/zones/a.test/records", chunked, std::string(1'100'000, ' ')), Refuses(413, "1 MiB"));
  EXPECT_THAT(web.fetch("/api/v1/zones/a.test/import", chunked, numbered_zone("a.test", 2)), IsOk());
}

TEST_F(WebServer, RangesAreIgnoredEvenLongOnesOnASmallStack) {
  node.stop();
  node.wrapper = {"prlimit", "--stack=1048576"};
  ASSERT_TRUE(node.start());
  EXPECT_EQ(web.fetch("/healthz", {"-H", "range: bytes=0-1"}).body, "ok\n");
  EXPECT_THAT(web.fetch("/healthz", {"-H", "Range: bytes=0-" + std::string(8000, '1')}), IsOk());
}

TEST_F(WebServer, AnUploadThatIsCutShortChangesNothing) {
  const std::string zone = numbered_zone("a.test", 2);
  for (const std::string& rest :
       {fmt::format("Content-Length: {}\r\n\r\n{}", zone.size() + 1, zone),
        fmt::format("Transfer-Encoding: chunked\r\n\r\n{:x}\r\n{}\r\n", zone.size(), zone),
        fmt::format("Transfer-Encoding: chunked\r\n\r\n{:x}\r\n{}more\r\n", zone.size(), zone)}) {
    const RawConnection connection(web.address);
    connection.send("POST /api/v1/zones/a.test/import HTTP/1.1\r\nAuthorization: Bearer " + web.token + "\r\n" + rest);
    connection.stop_sending();
    EXPECT_THAT(connection.receive_until("}"), HasSubstr("cut short")) << rest;
  }
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");
}

TEST_F(WebServer, ARequestWhoseLengthIsInDoubtIsRefusedAndNothingAfterItIsRead) {
  const std::string zone = numbered_zone("a.test", 2);
  const std::string size = std::to_string(zone.size());
  const std::string chunks = fmt::format("{:x}\r\n{}\r\n0\r\n\r\n", zone.size(), zone);
  for (const auto& [version, headers, body] : std::vector<std::array<std::string, 3>>{
           {"1.1", fmt::format("Content-Length: {0}\r\nContent-Length: 1{0}", size), zone},
           {"1.1", fmt::format("Content-Length: {0}, 1{0}", size), zone},
           {"1.1", "Content-Length: +" + size, zone},
           {"1.1", "Content-Length: " + size + "x", zone},
           {"1.1", "Content-Length : " + size, zone},
           {"1.1", "Content-Length: 18446744073709551616", zone},
           {"1.1", "Content-Length:", zone},
           {"1.1", "Content-Length: 3\r\nTransfer-Encoding: chunked", chunks},
           {"1.1", "Transfer-Encoding: gzip\r\nContent-Length: " + size, zone},
           {"1.1", "Transfer-Encoding: gzip, chunked", chunks},
           {"1.1", "Transfer-Encoding: chunked\r\nTransfer-Encoding: chunked", chunks},
           {"1.0", "Transfer-Encoding: chunked", chunks}}) {
    const RawConnection connection(web.address);
    connection.send(
        fmt::format("POST /api/v1/zones/a.test/import HTTP/{}\r\nAuthorization: Bearer {}\r\n{}\r\n\r\n{}GET /healthz "
                    "HTTP/1.1\r\n\r\n",
                    version, web.token, headers, body));
    EXPECT_THAT(connection.receive_until("ok\n"), AllOf(StartsWith("HTTP/1.1 400"), Not(HasSubstr("200 OK"))))
        << headers;
  }
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");
}

TEST_F(WebServer, AQueryMayHoldAQuestionMarkAndAnOldClientGetsNoChunks) {
  ASSERT_THAT(node.run({"record", "add", "a.test", "ask", "TXT", "why?not"}), Succeeds());
  EXPECT_THAT(web.fetch("/api/v1/zones/a.test/records?search=why?n").body, HasSubstr("why?not"));

  const RawConnection connection(web.address);
  connection.send(
      fmt::format("GET /api/v1/zones/a.test/export HTTP/1.0\r\nAuthorization: Bearer {}\r\n\r\n", web.token));
  const std::string reply = connection.receive_until("never");
  EXPECT_THAT(reply, AllOf(HasSubstr("Connection: close"), Not(HasSubstr("chunked"))));
  EXPECT_EQ(reply.substr(reply.find("\r\n\r\n") + 4), node.run({"export", "a.test"}).out);
}

TEST_F(WebServer, ATokenThatIsDeletedDuringAnUploadWritesNothing) {
  const std::string zone = numbered_zone("a.test", 2);
  const RawConnection upload(web.address);
  upload.send(import_head(web.token, zone.size()));
  ASSERT_THAT(upload.receive_until("\r\n\r\n"), StartsWith("HTTP/1.1 100"));
  ASSERT_THAT(node.run({"token", "delete", "full"}), Succeeds());
  upload.send(zone);
  EXPECT_THAT(upload.receive_until("}"), StartsWith("HTTP/1.1 401"));
}

TEST_F(WebServer, IdleAndStalledClientsHoldUpNeitherOthersNorAStop) {
  std::deque<RawConnection> uploads;
  for (int count = 0; count < 4; ++count) {
    uploads.emplace_back(web.address).send(import_head(web.token, 100));
    ASSERT_THAT(uploads.back().receive_until("\r\n\r\n"), StartsWith("HTTP/1.1 100"));
  }
  EXPECT_THAT(web.call("POST", "/zones/a.test/import", "text"), Refuses(503, "4 imports"));

  std::deque<RawConnection> idlers;
  while (idlers.size() < resolver::http::max_connections) {
    idlers.emplace_back(web.address).send("GET /heal");
  }
  EXPECT_THAT(web.get("/status"), IsOk());
  EXPECT_TRUE(idlers.front().ends());

  node.process->signal(SIGTERM);
  EXPECT_TRUE(uploads.front().ends());
  EXPECT_TRUE(idlers.back().ends());
  EXPECT_EQ(node.process->wait(), 0);
}

TEST_F(WebServer, APortInUseIsReportedBeforeAnythingIsJoined) {
  NodeProcess second({"--http", to_string(web.address)});
  EXPECT_FALSE(second.start());
  EXPECT_THAT(second.log(), AllOf(HasSubstr("in use"), HasSubstr("give --http another")));

  NodeProcess third;
  third.flags = {"--http", to_string(third.dns)};
  EXPECT_FALSE(third.start());
  EXPECT_THAT(third.log(), HasSubstr("in use"));
}

TEST(Https, IsSetUpFromAFileAndTakesANewCertificateOnHangUp) {
  TRIHOP_REQUIRE_PROGRAM("curl");
  TRIHOP_REQUIRE_PROGRAM("openssl");
  NodeProcess node;
  const std::string certificate = node.folder / "certificate.pem";
  const std::string key = node.folder / "key.pem";
  const std::string address = to_string(loopback(free_port()));
  const auto issue = [&] {
    return run({"openssl", "req", "-x509", "-newkey", "ed25519", "-nodes", "-subj", "/CN=node", "-addext",
                "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key});
  };
  const auto fetch = [&] {
    return run(
        {"curl", "-sS", "--noproxy", "*", "--cacert", certificate, "https://" + address + "/api/v1/openapi.json"});
  };
  EXPECT_THAT(node.run({"serve", "--https", address}), Fails(2, "--https, --tls-cert and --tls-key go together"));
  node.flags = {"--config",
                node.folder.write("trihop.toml", fmt::format("https = '{}'\ntls-cert = '{}'\ntls-key = '{}'\n", address,
                                                             certificate, key))};
  ASSERT_TRUE(issue() && node.start());
  EXPECT_THAT(fetch(), Prints("securitySchemes"));

  ASSERT_TRUE(issue());
  EXPECT_FALSE(fetch());
  node.process->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return static_cast<bool>(fetch()); }));
}

}  // namespace
}  // namespace trihop::testing
