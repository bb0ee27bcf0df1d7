#include <gtest/gtest.h>

#include "resolver/catalog/catalog.h"

namespace trihop::resolver {
namespace {

using wire::Rcode;

TEST(ReceiptBook, TheFloorRisesOnlyPastWhatHasGone) {
  ReceiptBook book;
  book.add({{100, {{1, Rcode::noerror}}}, {200, {{1, Rcode::nxrrset}}}}, 100);
  EXPECT_EQ(book.floor(), 0);
  book.add({{9000, {{2, Rcode::noerror}}}}, 150);
  EXPECT_EQ(book.floor(), 101);
  EXPECT_EQ(book.find(100, 1), std::nullopt);
  EXPECT_EQ(book.find(200, 1), Rcode::nxrrset);
  EXPECT_EQ(book.find(200, 2), std::nullopt);
}

TEST(ReceiptBook, IsBoundedAndCompact) {
  constexpr uint64_t each_second = 1024;
  constexpr uint64_t seconds_kept = max_receipts / each_second;
  ReceiptBook book;
  for (uint64_t second = 0; second < seconds_kept + 3; ++second) {
    ReceiptsByTime receipts;
    for (uint64_t mac = 0; mac < each_second; ++mac) {
      insert_receipt(receipts, second, {mac});
    }
    book.add(receipts, 0);
  }
  const dht::Bytes bytes = dht::encode(book);
  EXPECT_LT(bytes.size(), 11 * max_receipts);
  const ReceiptBook decoded = dht::decode<ReceiptBook>(bytes).value();
  EXPECT_EQ(decoded.size(), max_receipts);
  EXPECT_EQ(decoded.floor(), 3);
  EXPECT_EQ(decoded.find(3, 77), Rcode::noerror);
}

class CatalogReceipts : public ::testing::Test {
 protected:
  CatalogReceipts() {
    apply(SetKey{{key_}});
    without_receipts_ = catalog_.snapshot();
    apply(receipts_);
  }

  void apply(const CatalogEdit& edit) { catalog_.apply(to_change({edit}).application, 1); }

  wire::TsigKey key_{wire::Name::from_text("robot").value(), wire::TsigAlgorithm::hmac_sha256, {1, 2, 3}};
  const AddReceipts receipts_{key_.name, {{100, {{1, Rcode::yxdomain}}}}};
  Catalog catalog_;
  dht::Bytes without_receipts_;
};

TEST_F(CatalogReceipts, AreInASnapshotThatHasNoTokens) {
  Catalog restored;
  ASSERT_TRUE(restored.restore(catalog_.snapshot()));
  ASSERT_NE(restored.receipts_of(key_.name), nullptr);
  EXPECT_EQ(restored.receipts_of(key_.name)->find(100, 1), Rcode::yxdomain);
  ASSERT_TRUE(restored.restore(without_receipts_));
  EXPECT_EQ(restored.receipts_of(key_.name), nullptr);
}

TEST_F(CatalogReceipts, LastAsLongAsTheSecret) {
  apply(SetKey{{key_}});
  EXPECT_NE(catalog_.receipts_of(key_.name), nullptr);
  key_.secret.push_back(4);
  apply(SetKey{{key_}});
  EXPECT_EQ(catalog_.receipts_of(key_.name), nullptr);
}

TEST_F(CatalogReceipts, GoWithTheirKey) {
  apply(DeleteKey{key_.name});
  apply(receipts_);
  EXPECT_EQ(catalog_.snapshot(), Catalog().snapshot());
}

}  // namespace
}  // namespace trihop::resolver
