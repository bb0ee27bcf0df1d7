#include <set>

#include "tests/process/http/web_client.h"

namespace trihop::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;

using Zones = WebNode;

std::vector<std::string> lines_of(const json& records) {
  std::vector<std::string> lines;
  for (const json& record : records) {
    lines.push_back(
        fmt::format("{} {} {}", record.value("name", ""), record.value("type", ""), record.value("data", "")));
  }
  return lines;
}

/// Follows the cursors from a first page.
std::vector<std::string> all_pages(const WebClient& web, const std::string& path, json page) {
  std::vector<std::string> lines = lines_of(page.at("records"));
  while (!page.at("next").is_null()) {
    page = web.get(path + "&cursor=" + page["next"].get<std::string>()).data();
    lines = lines + lines_of(page.at("records"));
  }
  return lines;
}

TEST_F(Zones, RecordsAreAddedEditedAndDeleted) {
  const std::string path = "/zones/a.test/records";
  ASSERT_THAT(web.call("POST", path, R"({"name": "www", "type": "A", "data": "192.0.2.7"})"), IsOk());
  EXPECT_EQ(web.get(path + "?name=www.a.test").data()["records"][1]["ttl"], 300);
  ASSERT_THAT(web.call("DELETE", path + "?name=www&type=A&data=192.0.2.1"), IsOk());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.7");

  const std::string edit =
      R"({"expected_version": 3, "remove": [{"name": "www"}, {"name": "@", "type": "NS", "data": "ns"}],
    "add": [{"name": "www", "type": "CNAME", "data": "ns"}, {"name": "@", "type": "NS", "data": "ns.b.test."}]})";
  ASSERT_THAT(web.call("PATCH", path, edit), IsOk());
  EXPECT_THAT(web.call("PATCH", path, edit), Refuses(409, "not at version 3"));
  EXPECT_EQ(node.ask("www.a.test", wire::RrType::cname), "ns.a.test.");
  EXPECT_EQ(node.ask("a.test", wire::RrType::ns), "ns.b.test.");

  EXPECT_THAT(web.call("PATCH", path,
                       R"({"remove": [{"name": "ns"}], "add": [{"name": "www", "type": "A", "data": "192.0.2.1"}]})"),
              Refuses(400, "CNAME"));
  EXPECT_EQ(node.ask("ns.a.test"), "192.0.2.53");
}

TEST_F(Zones, OfSeveralEditsOfOneVersionJustOneSucceeds) {
  const std::array clients = {RawConnection(web.address), RawConnection(web.address), RawConnection(web.address)};
  int number = 0;
  for (const RawConnection& client : clients) {
    const std::string body =
        fmt::format(R"({{"expected_version": 1, "add": [{{"name": "n", "type": "TXT", "data": "{}"}}]}})", ++number);
    client.send(fmt::format(
        "PATCH /api/v1/zones/a.test/records HTTP/1.1\r\nAuthorization: Bearer {}\r\nContent-Length: {}\r\n\r\n{}",
        web.token, body.size(), body));
  }
  std::multiset<std::string> outcomes;
  for (const RawConnection& client : clients) {
    outcomes.insert(client.receive_until("}").substr(0, 12));
  }
  EXPECT_THAT(outcomes, ElementsAre("HTTP/1.1 200", "HTTP/1.1 409", "HTTP/1.1 409"));
}

TEST_F(Zones, AWrongCallIsExplainedAndChangesNothing) {
  web.is_quick = true;
  const std::string path = "/zones/a.test/records";
  EXPECT_THAT(web.call("DELETE", path + "?name=www&typ=TXT"), Refuses(400, "no parameter 'typ'"));
  EXPECT_THAT(web.call("DELETE", path + "?name=www&type="), Refuses(400, "not a record type"));
  EXPECT_THAT(web.call("DELETE", path + "?name=www&name=ns"), Refuses(400, "twice"));
  EXPECT_THAT(web.call("DELETE", path + "?name=www", R"({"type": "TXT"})"), Refuses(400, "no body"));
  EXPECT_THAT(web.call("PATCH", path, R"({"remove": [{"name": "www", "typ": "TXT"}]})"), Refuses(400, "'typ'"));
  EXPECT_THAT(web.call("PATCH", path, R"({"remove": [7]})"), Refuses(400, "record 1"));
  EXPECT_THAT(web.call("PATCH", path, json{{"remove", json(1001, {{"name", "www"}})}}.dump()),
              Refuses(400, "1000 records"));
  EXPECT_THAT(web.call("POST", path, R"({"name": "www", "type": "A"})"), Refuses(400, "'data'"));
  EXPECT_THAT(web.call("POST", path, std::string(100'000, '[')), Refuses(400, "JSON object"));
  EXPECT_THAT(web.call("POST", "/zones/a.test/import?dry_run=yes", numbered_zone("a.test", 2)),
              Refuses(400, "true or false"));
  EXPECT_THAT(web.call("POST", "/zones/a.test/import?dry_run", numbered_zone("a.test", 2)),
              Refuses(400, "true or false"));
  EXPECT_THAT(web.call("PUT", path), Refuses(405, "GET, POST, DELETE, PATCH"));
  EXPECT_THAT(web.get(path + "?limit=1001"), Refuses(400, "from 1 to 1000"));
  EXPECT_THAT(web.get(path + "?cursor=1-x-0"), Refuses(400, "cursor"));
  EXPECT_THAT(web.get(path + "?version=7"), Refuses(404, "versions 1 to 1"));
  EXPECT_THAT(web.get("/zones/a..test"), Refuses(400, "name"));
  EXPECT_THAT(web.get("/zones/b.test/export"), Refuses(404, "no zone b.test."));
  EXPECT_EQ(web.get("/zones/a.test").data()["version"], 1);
}

TEST_F(Zones, OddTextComesBackAsItWentIn) {
  const std::string name = R"(<b>\"x\"\.\000\255&.a.test.)";
  const std::string data = R"("</script><img src=x> \"q\" \\ {} %s \010\000\255" "a=b&c+d")";
  const json record = {{"name", name}, {"ttl", 5}, {"type", "TXT"}, {"data", data}};
  ASSERT_THAT(web.call("POST", "/zones/a.test/records", record.dump()), IsOk());
  EXPECT_EQ(web.get("/zones/a.test/records?search=a%3Db%26c%2Bd").data()["records"], json::array({record}));
  EXPECT_EQ(web.get("/zones/a.test/records?search=A=B").data()["records"], json::array({record}));
  EXPECT_EQ(web.get("/zones/a.test/diff").data()["added"][1], record);
  EXPECT_THAT(web.get("/zones/a.test/records?type=%ff%0d%0aX:%20y"), Refuses(400, "not a record type"));

  const WebReply again = web.call("POST", "/zones/a.test/import", web.get("/zones/a.test/export").body);
  EXPECT_EQ(again.data()["zones"][0]["outcome"], "unchanged") << again;
  ASSERT_THAT(web.call("PATCH", "/zones/a.test/records", json{{"remove", {record}}}.dump()), IsOk());
  EXPECT_EQ(web.get("/zones/a.test/records?type=TXT").data()["records"], json::array());
}

TEST_F(Zones, AnImportReportsItsFaultsAndReadsNoFile) {
  const std::string path = "/zones/a.test/import";
  const std::string included = node.folder.write("included", "private A 192.0.2.66\n");
  const WebReply faulty = web.call("POST", path, numbered_zone("a.test", 2) + "$INCLUDE " + included + "\nx A 1.2\n");
  EXPECT_THAT(faulty, Refuses(422, "line 7: $INCLUDE is not allowed"));
  EXPECT_EQ(faulty.data()["faults"][1]["line"], 8);
  EXPECT_THAT(web.call("POST", path, numbered_zone("a.test", 2) + "$GENERATE 1-2000000 h$ A 192.0.2.1\n"),
              Refuses(422, "1048576"));
  EXPECT_THAT(web.call("POST", path), Refuses(422, "SOA"));

  const WebReply tried = web.call("POST", path + "?dry_run=true", numbered_zone("a.test", 2) + "b.test. A 192.0.2.2\n");
  EXPECT_EQ(tried.data()["zones"][0]["added"], 1);
  EXPECT_THAT(tried.data()["warnings"].dump(), HasSubstr("line 7: b.test. is outside"));
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");

  ASSERT_THAT(web.call("DELETE", "/zones/a.test/records?name=ns"), IsOk());
  EXPECT_THAT(web.call("POST", path, numbered_zone("a.test", 3)), Refuses(409, "discard_updates=true"));
  std::string crowded = numbered_zone("a.test", 3);
  crowded += "$GENERATE 1-20000 one TXT $" + std::string(240, 'x') + "\n";
  EXPECT_THAT(web.call("POST", path, crowded), Refuses(400, "one name can hold"));
  ASSERT_THAT(web.call("POST", path + "?discard_updates=true", numbered_zone("a.test", 3)), IsOk());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.3");
}

TEST_F(Zones, VersionsAreComparedAndBroughtBack) {
  ASSERT_TRUE(node.import(numbered_zone("a.test", 2)) && node.import(numbered_zone("a.test", 3, 50)));
  const json diff = web.get("/zones/a.test/diff?from=1&to=2").data();
  EXPECT_THAT(lines_of(diff["removed"]), ElementsAre(HasSubstr("SOA"), "www.a.test. A 192.0.2.1"));
  EXPECT_THAT(lines_of(diff["added"]), ElementsAre(HasSubstr("SOA"), "www.a.test. A 192.0.2.2"));
  EXPECT_EQ(diff["truncated"], false);
  EXPECT_EQ(web.get("/zones/a.test/diff?limit=53").data()["truncated"], true);
  EXPECT_EQ(web.get("/zones/a.test/diff?limit=54").data()["truncated"], false);
  EXPECT_THAT(node.run({"zone", "diff", "a.test", "1", "2"}), Prints("+ www.a.test. 300 IN A 192.0.2.2\n"));
  EXPECT_EQ(web.get("/zones/a.test/export?version=2").body, node.run({"export", "a.test", "--version", "2"}).out);

  EXPECT_THAT(web.call("POST", "/zones/a.test/rollback", R"({"version": 9})"), Refuses(404, "1 to 2"));
  ASSERT_THAT(web.call("POST", "/zones/a.test/rollback", R"({"version": 1})"), IsOk());
  EXPECT_EQ(node.ask("www.a.test"), "192.0.2.1");
  EXPECT_EQ(web.get("/zones/a.test/history").data()["versions"][0]["cause"], "rollback");
}

TEST_F(Zones, ASecondaryZoneTakesNoWrite) {
  ASSERT_THAT(node.run({"zone", "set", "a.test", "--transfer-from", "127.0.0.1"}), Succeeds());
  ASSERT_THAT(node.run({"zone", "secondary", "a.test", "--primary", to_string(node.dns)}), Succeeds());
  EXPECT_EQ(web.get("/zones/a.test").data()["secondary"], true);
  EXPECT_THAT(web.call("POST", "/zones/a.test/import", numbered_zone("a.test", 2)), Refuses(400, "secondary"));
  EXPECT_THAT(web.call("DELETE", "/zones/a.test/records?name=www"), Refuses(400, "secondary"));
  EXPECT_THAT(web.call("DELETE", "/zones/a.test"), Refuses(400, "secondary"));
}

TEST_F(Zones, ZonesOfAnyNameAreListedInPages) {
  const std::string zone = "@ 60 SOA ns.a.test. admin.a.test. 1 2 3 4 5\n@ 60 NS ns.a.test.\n";
  for (const std::string name : {"@", "0%2F25.2.0.192.in-addr.arpa", "b%C3%BCcher.test"}) {
    ASSERT_THAT(web.call("POST", "/zones/" + name + "/import", zone), IsOk());
  }
  const json first = web.get("/zones?limit=2").data();
  EXPECT_EQ(first["total"], 4);
  EXPECT_EQ(first["zones"][0]["zone"], ".");
  EXPECT_EQ(first["zones"][1]["zone"], "0/25.2.0.192.in-addr.arpa.");
  const json second = web.get("/zones?limit=2&cursor=" + first["next"].get<std::string>()).data();
  EXPECT_EQ(second["zones"][1]["zone"], "xn--bcher-kva.test.");
  EXPECT_EQ(second["next"], nullptr);
  EXPECT_EQ(web.get("/zones?search=TEST").data()["total"], 2);
}

TEST_F(Zones, ASmallZoneIsListedInOrder) {
  const std::string path = "/zones/a.test/records?limit=3";
  EXPECT_THAT(
      all_pages(web, path, web.get(path).data()),
      ElementsAre(HasSubstr("SOA"), "a.test. NS ns.a.test.", "ns.a.test. A 192.0.2.53", "www.a.test. A 192.0.2.1"));
}

TEST_F(Zones, PagesOfALargeZoneHaveEachRecordOfOneVersionOnce) {
  web.is_quick = true;
  ASSERT_TRUE(node.import(numbered_zone("a.test", 2, 11'000)));
  const std::string path = "/zones/a.test/records?limit=1000";
  const json first = web.get(path).data();
  ASSERT_TRUE(node.import(numbered_zone("a.test", 3, 120'000)));
  const std::vector<std::string> lines = all_pages(web, path, first);
  EXPECT_EQ(lines.size(), 11'004U);
  EXPECT_EQ(std::set(lines.begin(), lines.end()).size(), lines.size());

  const std::string search = "/zones/a.test/records?search=H11999";
  const json start = web.get(search).data();
  EXPECT_EQ(start["records"][0]["name"], "h11999.a.test.");
  EXPECT_LT(start["searched"].get<double>(), 1);
  EXPECT_EQ(all_pages(web, search, start).size(), 11U);
  EXPECT_THAT(node.run({"record", "list", "a.test", "--search", "\"119999 of"}), Prints("h119999.a.test. 300 IN TXT"));
}

}  // namespace
}  // namespace trihop::testing
