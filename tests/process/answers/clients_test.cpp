// A real node, asked by BIND's and Knot's own clients.

#include "tests/process/support/node_process.h"

namespace trihop::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

std::string zone_with_every_kind_of_name() {
  std::string text = numbered_zone("example.com", 1, 300) + R"(
$ORIGIN example.com.
alias CNAME www
*.wild TXT wild
a.b.empty A 192.0.2.7
old DNAME wild
open NS ns.example.net.
)";
  for (int number = 0; number < 100; ++number) {
    text += fmt::format("big A 10.0.0.{}\n", number);
  }
  return text;
}

/// The client's and the server's, in hexadecimal, as dig and kdig print them.
std::string cookie_in(const Outcome& outcome) {
  const std::string label = "COOKIE: ";
  EXPECT_THAT(outcome, Prints(label));
  return outcome.out.substr(outcome.out.find(label) + label.size(), 48);
}

TEST(Dig, GetsAnswersOverUdpAndTcpAndAfterTruncation) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  NodeProcess node;
  ASSERT_TRUE(node.start());
  ASSERT_THAT(node.import(zone_with_every_kind_of_name()), Succeeds());
  for (const char* transport : {"+notcp", "+tcp"}) {
    EXPECT_THAT(node.dig({transport, "+short", "alias.example.com"}), Prints("www.example.com.\n192.0.2.1\n"));
  }
  EXPECT_THAT(node.dig({"wWw.eXample.com"}), AllOf(Prints(";wWw.eXample.com."), Prints("udp: 1232")));
  EXPECT_THAT(node.dig({"big.example.com"}), AllOf(Prints("Truncated, retrying in TCP"), Prints("ANSWER: 100,")));
  EXPECT_THAT(node.dig({"+edns=1", "+noednsnegotiation", "example.com"}), Prints("status: BADVERS"));
  EXPECT_THAT(node.dig({"example.org"}), AllOf(Prints("status: REFUSED"), Prints("EDE: 20")));
}

// In a network of its own, so that the wildcard addresses reach nothing outside. dig ignores a reply from elsewhere.
TEST(Dig, IsAnsweredFromTheAddressThatItAskedAndLimitedUnlessItProvesItsOwn) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  TRIHOP_REQUIRE_PROGRAM("ip");
  TRIHOP_REQUIRE_NAMESPACES();
  NodeProcess node({"--listen", "0.0.0.0:53", "--listen", "[::]:53", "--rate-limit", "2", "--rate-slip", "1"});
  node.wrapper = in_namespaces(
      "ip link set lo up && ip address add 2001:db8::53 dev lo nodad && "
      "ip address add 192.0.2.53 dev lo");
  ASSERT_TRUE(node.start());
  ASSERT_THAT(node.import(numbered_zone("example.com", 1)), Succeeds());
  for (const char* transport : {"+notcp", "+tcp"}) {
    EXPECT_THAT(node.run_beside({"dig", transport, "-b", "127.0.0.1", "@127.0.0.53", "www.example.com"}),
                Prints("192.0.2.1"));
    EXPECT_THAT(node.run_beside({"dig", transport, "-b", "::1", "@2001:db8::53", "www.example.com"}),
                Prints("192.0.2.1"));
  }

  const Arguments dig = {"dig", "-b", "192.0.2.53", "@192.0.2.53", "+ignore"};
  const Arguments many(100, "www.example.com");
  EXPECT_THAT(node.run_beside(dig + Arguments{"+nocookie"} + many), Prints("flags: qr aa tc"));
  const std::string cookie = cookie_in(node.run_beside(dig + Arguments{"example.com"}));
  EXPECT_THAT(node.run_beside(dig + Arguments{"+cookie=" + cookie} + many),
              AllOf(Prints("192.0.2.1"), Not(Prints(" tc"))));
}

TEST(Cookies, FromOneNodeHoldAtAnother) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  TRIHOP_REQUIRE_PROGRAM("kdig");
  ProcessCluster cluster({"--nsid", "rack 7"});
  ASSERT_TRUE(cluster.grow(2));
  const Outcome first = cluster[0].dig({"+cookie", "+nsid", "example.com"}, "kdig");
  EXPECT_THAT(first, Prints("\"rack 7\""));
  std::string cookie = cookie_in(first);
  EXPECT_THAT(cluster[1].dig({"+header-only", "+nobadcookie", "+cookie=" + cookie}), Prints("status: NOERROR"));
  cookie.back() = cookie.back() == '0' ? '1' : '0';
  EXPECT_THAT(cluster[1].dig({"+header-only", "+nobadcookie", "+cookie=" + cookie}), Prints("status: BADCOOKIE"));
}

TEST(Tls, ServesDigAndKdigAndReloadsItsCertificate) {
  TRIHOP_REQUIRE_PROGRAM("dig");
  TRIHOP_REQUIRE_PROGRAM("kdig");
  TRIHOP_REQUIRE_PROGRAM("openssl");
  NodeProcess node;
  const std::string certificate = node.folder / "certificate.pem";
  const std::string key = node.folder / "key.pem";
  const dht::Address address = loopback(free_port());
  const Arguments server = {"@" + address.host(), "-p", std::to_string(address.port)};
  const auto issue = [&](const std::string& name) {
    return run({"openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes", "-subj",
                "/CN=" + name, "-addext", "subjectAltName=DNS:" + name, "-out", certificate, "-keyout", key});
  };
  const auto ask_as = [&](const std::string& name) {
    return run(Arguments{"kdig", "+tls-ca=" + certificate, "+tls-hostname=" + name, "www.example.com"} + server);
  };
  node.flags = {"--tls-listen", to_string(address), "--tls-cert", certificate, "--tls-key", key};
  EXPECT_FALSE(node.start());
  EXPECT_THAT(node.log(), HasSubstr("certificate.pem"));

  ASSERT_THAT(issue("one.example"), Succeeds());
  ASSERT_TRUE(node.start());
  ASSERT_THAT(node.import(zone_with_every_kind_of_name()), Succeeds());
  EXPECT_THAT(ask_as("one.example"), AllOf(Prints("192.0.2.1"), Prints("Received 468 B")));
  EXPECT_THAT(run(Arguments{"dig", "+tls", "big.example.com"} + server), Prints("ANSWER: 100,"));

  ASSERT_THAT(issue("two.example"), Succeeds());
  node.process->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return static_cast<bool>(ask_as("two.example")); }));

  node.folder.write("key.pem", "half a file");
  node.process->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return node.log().find("cannot use the key") != std::string::npos; }));
  EXPECT_THAT(ask_as("two.example"), Prints("192.0.2.1"));
  EXPECT_THAT(node.run({"status"}), Prints("certificate_not_reloaded"));

  ASSERT_THAT(issue("three.example"), Succeeds());
  node.process->signal(SIGHUP);
  EXPECT_TRUE(eventually([&] { return node.run({"status"}).out.find("PROBLEMS") == std::string::npos; }));
}

/// The parameter is dnssec-signzone's flags.
class Delv : public ::testing::TestWithParam<Arguments> {};

TEST_P(Delv, ValidatesAnswersAndDenials) {
  TRIHOP_REQUIRE_PROGRAM("delv");
  TRIHOP_REQUIRE_PROGRAM("dnssec-signzone");
  NodeProcess node;
  const std::string& folder = node.folder.path();
  const Outcome made = run({"dnssec-keygen", "-q", "-K", folder, "-a", "ECDSAP256SHA256", "-f", "KSK", "example.com"});
  ASSERT_THAT(made, Succeeds());
  const std::string zone = node.folder.write("zone", zone_with_every_kind_of_name());
  ASSERT_THAT(run(Arguments{"dnssec-signzone", "-Sz", "-K", folder, "-d", folder, "-o", "example.com"} + GetParam() +
                  Arguments{zone}),
              Succeeds());
  const std::string key = contents_of(node.folder / (made.out.substr(0, made.out.find('\n')) + ".key"));
  const std::string anchor =
      node.folder.write("anchor", fmt::format("trust-anchors {{ example.com static-key 257 3 13 \"{}\"; }};",
                                              key.substr(key.find("257 3 13 ") + 9, 89)));
  ASSERT_TRUE(node.start());
  ASSERT_THAT(node.run({"import", zone + ".signed"}), Succeeds());

  const auto validate = [&](const std::string& name, const std::string& type) {
    return node.dig({"-a", anchor, "+root=example.com", name + ".example.com", type}, "delv");
  };
  for (const char* name : {"www", "alias", "big"}) {
    EXPECT_THAT(validate(name, "A"), Prints("; fully validated")) << name;
  }
  for (const auto& [name, type] : std::vector<std::pair<std::string, std::string>>{
           {"www", "MX"}, {"nothing", "A"}, {"x.y.www", "A"}, {"b.empty", "A"}, {"x.wild", "A"}, {"open", "DS"}}) {
    EXPECT_THAT(validate(name, type), Prints("; negative response, fully validated")) << name << " " << type;
  }
  // Under opt-out, an unsigned delegation might stand where the wildcard was expanded (RFC 5155 9.2).
  const bool opts_out = !GetParam().empty() && GetParam().back() == "-A";
  for (const char* name : {"x.wild", "x.old"}) {
    EXPECT_THAT(validate(name, "TXT"),
                AllOf(Prints("\"wild\""), Prints(opts_out ? "; unsigned" : "; fully validated")));
  }
}

INSTANTIATE_TEST_SUITE_P(NsecAndNsec3, Delv,
                         ::testing::Values(Arguments{}, Arguments{"-3", "abcd", "-H", "2"},
                                           Arguments{"-3", "-", "-A"}));

}  // namespace
}  // namespace trihop::testing
