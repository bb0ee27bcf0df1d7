#include <gmock/gmock.h>

#include "dht/sim/simulator.h"
#include "resolver/zone/editor.h"
#include "resolver/zone/links.h"
#include "resolver/zone/scanner.h"
#include "tests/support/zone_blocks.h"

namespace trihop::resolver {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using testing::hosts_text;
using testing::name_of;
using testing::records_of;
using testing::soa_line;
using Lines = std::multiset<std::string>;

void add_lines(Lines& lines, const wire::RecordList& records) {
  for (const wire::RecordView record : records) {
    lines.insert(to_text(record));
  }
}

class ZoneTest : public ::testing::Test {
 protected:
  wire::Result<BuiltZone> build(const std::string& text, uint64_t seed = 1) const {
    return build_zone(apex, records_of(apex, text), seed);
  }

  /// What was removed, and what was added.
  std::pair<Lines, Lines> diff(const ZoneRoot& from, const ZoneRoot& to) {
    std::pair<Lines, Lines> lines;
    ZoneDiff differ(simulator, store, apex, from, to);
    while (true) {
      const RecordChanges changes = simulator.finish(differ.next())->value();
      if (changes.empty()) {
        return lines;
      }
      add_lines(lines.first, changes.removed);
      add_lines(lines.second, changes.added);
    }
  }

  std::set<dht::BlockRef> reachable(const ZoneRoot& root) {
    std::set<dht::BlockRef> found;
    for (auto open = root_blocks(apex, root); !open.empty();) {
      const dht::BlockRef ref = open.back();
      open.pop_back();
      found.insert(ref);
      const auto links = links_of(ref, *store.blocks.at(ref)).value();
      EXPECT_EQ(ref.has_links, !links.empty());
      open.insert(open.end(), links.begin(), links.end());
    }
    return found;
  }

  /// A TXT record of a kilobyte or so, so that few names make a deep tree.
  wire::Record bulky_record(const wire::Name& owner, size_t strings) {
    const auto letter = static_cast<uint8_t>('a' + simulator.random().below(26));
    wire::Bytes rdata(strings * (letter + 1), letter);
    return {owner, wire::RrType::txt, wire::RrClass::in, 60, rdata};
  }

  const wire::Name apex = name_of("example.com");
  dht::sim::Simulator simulator{1};
  testing::MemoryBlocks store{simulator};
};

TEST_F(ZoneTest, ASmallZoneIsOneBlockAndASmallRoot) {
  const BuiltZone zone = build(soa_line + "a.b.c A 10.0.0.1\n*.c TXT x\nsub NS ns.sub\nold DNAME new").value();
  EXPECT_EQ(zone.blocks.size(), 1U);
  EXPECT_THAT(root_blocks(name_of("EXAMPLE.com"), zone.root), ElementsAre(zone.blocks[0].ref));
  EXPECT_EQ(zone.root.serial, 1U);
  EXPECT_EQ(zone.root.record_count, 5U);
  EXPECT_THAT(zone.root.names_by_depth, ElementsAre(1, 3, 2, 1));
  EXPECT_EQ(std::tuple(zone.root.cut_count, zone.root.wildcard_count, zone.root.dname_count), std::tuple(1, 1, 1));
  EXPECT_LT(dht::encode(zone.root).size(), 150U);
  EXPECT_EQ(dht::decode<ZoneRoot>(dht::encode(zone.root)), zone.root);
}

TEST_F(ZoneTest, TheFormatStaysAsItWasStored) {
  const BuiltZone zone = build(hosts_text(1000) + "@ RRSIG SOA 13 2 60 1 1 1 @ AA==\n@ NSEC @ SOA").value();
  EXPECT_EQ(to_string(dht::Digest::of(dht::encode(zone.root))),
            "f9d7ffcf766888cde5ac07a6426260262c0495934ae6955a9772a09f1ca30282");
  EXPECT_EQ(to_string(zone.blocks[1].ref.key), "70daa21e6cdcfe23");
}

TEST_F(ZoneTest, OrderRepeatsAndOwnerCaseDoNotMatter) {
  const auto one = build(soa_line + "www A 10.0.0.1\nwww A 10.0.0.2\nwww MX 1 mail\nx.y TXT a");
  const auto other = build("X.y TXT a\nwww MX 1 mail\nWWW A 10.0.0.2\nwww A 10.0.0.1\nwww A 10.0.0.2\n" + soa_line);
  EXPECT_EQ(one->root, other->root);
}

TEST_F(ZoneTest, RefusesWhatCannotBeServed) {
  EXPECT_THAT(build("www A 10.0.0.1").error(), HasSubstr("exactly one SOA"));
  EXPECT_THAT(build("").error(), HasSubstr("exactly one SOA"));
  EXPECT_THAT(build(soa_line + "@ SOA ns admin 2 1 1 1 1").error(), HasSubstr("exactly one SOA"));
  EXPECT_THAT(build(soa_line + "example.org. A 10.0.0.1").error(), HasSubstr("example.org. lies outside"));
  EXPECT_THAT(build(soa_line + "@ RRSIG SOA 13 2 60 1 1 1 @ AA==\n@ NSEC3PARAM 1 0 9999 -").error(),
              HasSubstr("9999 NSEC3 iterations"));
  wire::RecordList records = records_of(apex, soa_line);
  records.append({apex, wire::RrType::a});
  EXPECT_THAT(build_zone(apex, records, 1).error(), HasSubstr("not valid for type A"));
}

TEST_F(ZoneTest, OneNameMayFillABlockButNoMore) {
  const wire::Name big = name_of("big.example.com");
  wire::RecordList records = records_of(apex, hosts_text(100));
  const auto add_record = [&](uint8_t filler) {
    records.append({big, wire::RrType::null, wire::RrClass::in, 60, wire::Bytes(65'000, filler)});
  };
  for (uint8_t filler = 0; filler < 64; ++filler) {
    add_record(filler);
  }
  const ZoneRoot root = store.add(build_zone(apex, records, 1).value());
  EXPECT_EQ(reachable(root).size(), store.blocks.size());
  EXPECT_EQ(simulator.finish(read_name(simulator, store, {apex, root}, big))->value().size(), 64U);
  add_record(64);
  EXPECT_THAT(build_zone(apex, records, 1).error(), HasSubstr("big.example.com. has 4127 KiB of records"));
}

TEST_F(ZoneTest, TheChainFindsEachNamesPredecessorAndSharesItsBlocks) {
  std::string text = soa_line + "@ RRSIG SOA 13 2 60 1 1 1 @ AA==\n";
  for (int number = 1000; number < 4000; ++number) {
    text += fmt::format("n{} NSEC @ A\n", 2 * number);
  }
  const ZoneVersion zone{apex, store.add(apex, text)};
  EXPECT_EQ(zone.root.chain->place.kind, BlockKind::chain_index);
  EXPECT_EQ(reachable(zone.root).size(), store.blocks.size());
  BlockSet blocks(simulator, store, apex);
  const auto before = [&](const std::string& label) {
    const wire::Name name = name_of(label + ".example.com");
    ZoneReader reader(zone, blocks);
    while (!reader.find_in_chain(reader.relative(name))) {
      EXPECT_TRUE(simulator.finish(blocks.read_wanted()).value());
    }
    return std::string(wire::as_text(reader.find_in_chain(reader.relative(name))->subspan(1)));
  };
  for (int number = 2000; number < 8000; ++number) {
    ASSERT_EQ(before(fmt::format("n{}", number)), fmt::format("n{}", number & ~1));
  }
  EXPECT_EQ(before("a"), "n7998");

  const size_t stored = store.blocks.size();
  store.add(apex, text + "n2001 NSEC @ A");
  EXPECT_LE(store.blocks.size() - stored, 5U);
}

TEST_F(ZoneTest, TheScannerGivesEveryRecordOnceWithTheSoaFirst) {
  const std::string text = hosts_text(20'000) + "@ NS ns\n@ A 10.0.0.1";
  ZoneScanner scanner(simulator, store, apex, store.add(apex, text));
  Lines scanned;
  for (auto batch = simulator.finish(scanner.next())->value(); !batch.empty();
       batch = simulator.finish(scanner.next())->value()) {
    EXPECT_EQ((*batch.begin()).type == wire::RrType::soa, scanned.empty());
    add_lines(scanned, batch);
  }
  Lines expected;
  add_lines(expected, records_of(apex, text));
  EXPECT_TRUE(scanned == expected);
  EXPECT_EQ(store.most_at_once, 16U);
}

TEST_F(ZoneTest, ADiffReadsOnlyTheBlocksThatDiffer) {
  const ZoneRoot from = store.add(apex, hosts_text(5000) + "www 60 A 10.0.0.1\nwww TXT same");
  const ZoneRoot to = store.add(apex, hosts_text(5000) + "www 90 A 10.0.0.1\nwww TXT same");
  const auto [removed, added] = diff(from, to);
  EXPECT_THAT(removed, ElementsAre("www.example.com. 60 IN A 10.0.0.1"));
  EXPECT_THAT(added, ElementsAre("www.example.com. 90 IN A 10.0.0.1"));
  EXPECT_EQ(store.reads, 4U);
}

TEST_F(ZoneTest, VersionsWithDifferentSeedsHaveNothingInCommon) {
  const auto [removed, added] = diff(store.add(apex, hosts_text(999), 1), store.add(apex, hosts_text(9), 2));
  EXPECT_EQ(removed.size(), 1000U);
  EXPECT_EQ(added.size(), 10U);
}

TEST_F(ZoneTest, AMissingBlockFailsAScanInsteadOfShorteningIt) {
  const BuiltZone zone = build(hosts_text(2000)).value();
  ZoneDiff everything(simulator, store, apex, std::nullopt, store.add(zone));
  store.blocks.erase(zone.blocks[1].ref);
  EXPECT_THAT(simulator.finish(everything.next())->error(), HasSubstr("no copy"));
}

// The zone grows to two levels of index, and shrinks back to one bucket.
TEST_F(ZoneTest, EditsGiveWhatABuildWouldAndDiffsFindThem) {
  std::map<wire::Name, std::vector<wire::Record>> model;
  ZoneRoot root = store.add(apex, soa_line);
  Lines lines;
  add_lines(lines, records_of(apex, soa_line));
  dht::Random& random = simulator.random();
  size_t most_blocks = 0;
  for (int round = 0; round < 24 || !model.empty(); ++round) {
    ZoneEditor editor(simulator, store, apex, root);
    for (size_t edit = round % 3 == 0 ? 1 : 40; edit > 0 && (round < 24 || !model.empty()); --edit) {
      const std::array<std::string, 6> labels = {"*.", "a.", "b.a.", "c.b.a.", "", ""};
      wire::Name name = name_of(fmt::format("{}n{}.example.com", random.pick(labels), random.below(200)));
      std::vector<wire::Record> records;
      if (round >= 24 || (!model.empty() && random.chance(0.1))) {
        name = std::next(model.begin(), random.below(model.size()))->first;
      } else if (random.chance(0.2)) {
        records.push_back(wire::parse_record(random.chance(0.5) ? "@ NS ns" : "@ DNAME other", name).value());
      } else {
        records.push_back(bulky_record(name, random.chance(0.02) ? 200 : 1 + random.below(40)));
      }
      EXPECT_TRUE(simulator.finish(editor.load({name})).value());
      ASSERT_TRUE(editor.records(name) == model[name]);
      ASSERT_TRUE(editor.replace(name, records));
      model[name] = records;
      std::erase_if(model, [](const auto& item) { return item.second.empty(); });
    }
    const BuiltZone edited = simulator.finish(editor.finish())->value();

    wire::RecordList all = records_of(apex, soa_line);
    for (const auto& [name, records] : model) {
      all.append(records[0]);
    }
    ASSERT_EQ(edited.root, build_zone(apex, all, 1)->root) << "round " << round;
    const std::set<dht::BlockRef> before = reachable(root);
    const std::set<dht::BlockRef> after = reachable(store.add(edited));
    for (const dht::Block& block : edited.blocks) {
      EXPECT_TRUE(after.contains(block.ref) && !before.contains(block.ref));
    }
    most_blocks = std::max(most_blocks, after.size());

    auto [removed, added] = diff(std::exchange(root, edited.root), edited.root);
    for (const std::string& line : removed) {
      ASSERT_EQ(lines.erase(line) + added.count(line), 1U);
    }
    lines.merge(added);
    Lines expected;
    add_lines(expected, all);
    ASSERT_TRUE(lines == expected);
  }
  EXPECT_GT(most_blocks, 66U);
  EXPECT_EQ(root.names.place.kind, BlockKind::bucket);
}

TEST_F(ZoneTest, ARefusedEditChangesNothing) {
  const ZoneRoot root = store.add(apex, soa_line);
  ZoneEditor editor(simulator, store, apex, root);
  const wire::Record soa = wire::parse_record("@ SOA ns admin 7 1 1 1 1", apex).value();
  const wire::Record signature = wire::parse_record("@ RRSIG SOA 13 2 60 1 1 1 @ AA==", apex).value();
  EXPECT_THAT(editor.replace(apex, {}).error(), HasSubstr("exactly one SOA"));
  EXPECT_THAT(editor.replace(name_of("example.org"), {}).error(), HasSubstr("outside"));
  EXPECT_THAT(editor.replace(apex, {soa, signature}).error(), HasSubstr("signatures"));
  const BuiltZone unchanged = simulator.finish(editor.finish())->value();
  EXPECT_EQ(unchanged.root, root);
  EXPECT_TRUE(unchanged.blocks.empty());
  ASSERT_TRUE(editor.replace(apex, {soa}));
  EXPECT_EQ(simulator.finish(editor.finish())->value().root.serial, 7U);
}

TEST_F(ZoneTest, DamagedBlocksAndUnknownFormatsAreRefused) {
  const BuiltZone zone = build(hosts_text(600) + "@ RRSIG SOA 13 2 60 1 1 1 @ AA==\n@ NSEC @ SOA").value();
  for (const dht::Block& block : zone.blocks) {
    const wire::ByteView content = *block.content;
    EXPECT_TRUE(check_block(block.ref, content));
    for (size_t size = 0; size < content.size(); size += 1 + size / 16) {
      EXPECT_FALSE(check_block(block.ref, wire::to_bytes(content.first(size))));
    }
    dht::BlockRef elsewhere = block.ref;
    ++elsewhere.group;
    EXPECT_FALSE(check_block(elsewhere, content));
    wire::Bytes newer = *block.content;
    ++newer[0];
    EXPECT_THAT(check_block(block.ref, newer).error(), HasSubstr("is in format 2"));
  }
}

TEST(NameCodec, KeepsNamesAndRefusesOtherBytes) {
  const std::vector<wire::Name> names = {name_of("Www.example.com"), wire::Name()};
  EXPECT_TRUE(dht::decode<std::vector<wire::Name>>(dht::encode(names)) == names);
  EXPECT_FALSE(dht::decode<wire::Name>(wire::Bytes{3, 'w', 'w'}));
}

}  // namespace
}  // namespace trihop::resolver
