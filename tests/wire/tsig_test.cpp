#include "wire/tsig.h"

#include <gmock/gmock.h>

#include <ctime>

#include "tests/wire/ldns_packet.h"
#include "tests/wire/literals.h"
#include "wire/message.h"
#include "wire/tsig_mac.h"

namespace trihop::wire {
namespace {

size_t tsig_offset_of(ByteView packet) {
  return Message::parse(packet).value().tsig_offset;
}

TsigRecord tsig_of(ByteView packet) {
  return TsigRecord::parse(packet, tsig_offset_of(packet)).value();
}

class TsigTest : public testing::Test {
 protected:
  Bytes signed_request() {
    Bytes request = query_.to_wire();
    client_.sign(request, now_);
    return request;
  }
  TsigServer receive(ByteView request) { return {request, tsig_of(request), &key_, now_}; }
  Bytes respond(TsigServer& server) {
    Bytes response = query_.response().to_wire();
    const size_t unsigned_size = response.size();
    server.sign(response, now_);
    EXPECT_EQ(response.size(), unsigned_size + server.overhead());
    return response;
  }
  Result<> verify(ByteView response) { return client_.verify(response, tsig_offset_of(response), now_); }
  Bytes with_mac_size(size_t size) {
    TsigRecord tsig = tsig_of(signed_request());
    tsig.mac.resize(size);
    Bytes request = query_.to_wire();
    tsig.append_to(request);
    return request;
  }

  Message query_ = Message::query(name("example.com"), RrType::axfr, 77);
  TsigKey key_{name("Key.Example"), TsigAlgorithm::hmac_sha256, Bytes(32, 0x5a)};
  TsigClient client_{key_};
  // ldns signs with the real clock.
  uint64_t now_ = std::time(nullptr);
};

TEST_F(TsigTest, LdnsVerifiesOurRequestsAndWeItsResponses) {
  for (const auto algorithm : {TsigAlgorithm::hmac_sha1, TsigAlgorithm::hmac_sha256, TsigAlgorithm::hmac_sha512}) {
    key_.algorithm = algorithm;
    client_ = TsigClient(key_);
    const std::string secret = to_base64(key_.secret);
    const Bytes request = signed_request();
    const LdnsPacket received = to_ldns(request);
    ASSERT_TRUE(
        ldns_pkt_tsig_verify(received.get(), request.data(), request.size(), "key.example.", secret.c_str(), nullptr));

    const ldns_rdf* previous_mac = ldns_rr_rdf(ldns_pkt_tsig(received.get()), 3);
    std::vector<LdnsPacket> sent;
    for (int index = 0; index < 3; ++index) {
      ldns_pkt* response = sent.emplace_back(to_ldns(query_.response().to_wire())).get();
      ldns_pkt_tsig_sign_next(response, "key.example.", secret.c_str(), 300, (to_text(algorithm) + ".").c_str(),
                              previous_mac, index > 0 ? 1 : 0);
      EXPECT_TRUE(verify(from_ldns(sent.back()))) << to_text(algorithm) << index;
      previous_mac = ldns_rr_rdf(ldns_pkt_tsig(response), 3);
    }
  }
}

TEST_F(TsigTest, EveryAlgorithmCarriesATransfer) {
  for (const char* algorithm : {"hmac-sha1", "hmac-sha224", "HMAC-SHA256.", "hmac-sha384", "hmac-sha512"}) {
    key_.algorithm = parse_tsig_algorithm(algorithm).value();
    client_ = TsigClient(key_);
    TsigServer server = receive(signed_request());
    ASSERT_EQ(server.error(), TsigError::none);
    for (int index = 0; index < 3; ++index) {
      EXPECT_TRUE(verify(respond(server))) << algorithm;
    }
    EXPECT_TRUE(client_.all_verified());
  }
}

TEST_F(TsigTest, AMessageLeftOutOfATransferIsNoticed) {
  TsigServer server = receive(signed_request());
  ASSERT_TRUE(verify(respond(server)));
  respond(server);
  EXPECT_THAT(verify(respond(server)).error(), testing::HasSubstr("BADSIG"));
  EXPECT_FALSE(client_.all_verified());
}

TEST_F(TsigTest, TheNextSignatureCoversUnsignedMessages) {
  TsigServer server = receive(signed_request());
  const Bytes plain = query_.response().to_wire();
  const Bytes first = respond(server);
  ASSERT_TRUE(verify(first));
  ASSERT_TRUE(verify(plain));
  EXPECT_FALSE(client_.all_verified());

  TsigRecord tsig = tsig_of(first);
  Bytes covered;
  append_with_size(covered, tsig.mac);
  append(covered, plain);
  tsig.mac = compute_mac(key_, covered, plain, tsig, TsigVariables::timers_only);
  Bytes last = plain;
  tsig.append_to(last);
  EXPECT_TRUE(verify(last));
  EXPECT_TRUE(client_.all_verified());

  for (int index = 0; index < 99; ++index) {
    ASSERT_TRUE(verify(plain));
  }
  EXPECT_FALSE(verify(plain));
}

TEST_F(TsigTest, TheFirstResponseMustBeSigned) {
  signed_request();
  EXPECT_THAT(verify(query_.response().to_wire()).error(), testing::HasSubstr("not signed"));
}

TEST_F(TsigTest, OnlyTheIdMayChangeOnTheWay) {
  Bytes request = signed_request();
  request[0] ^= 1;
  EXPECT_EQ(receive(request).error(), TsigError::none);
  request[header_size + 1] ^= 1;
  TsigServer server = receive(request);
  EXPECT_EQ(server.error(), TsigError::badsig);
  EXPECT_THAT(tsig_of(respond(server)).mac, testing::IsEmpty());
}

TEST_F(TsigTest, AnUnknownKeyOrAlgorithmIsBadkey) {
  const Bytes request = signed_request();
  TsigServer server(request, tsig_of(request), nullptr, now_);
  EXPECT_THAT(verify(respond(server)).error(), testing::HasSubstr("BADKEY"));
  key_.algorithm = TsigAlgorithm::hmac_sha512;
  EXPECT_EQ(receive(request).error(), TsigError::badkey);
}

TEST_F(TsigTest, BadtimeIsSignedAndTellsTheServersTime) {
  const Bytes request = signed_request();
  now_ -= tsig_fudge + 1;
  EXPECT_EQ(receive(request).error(), TsigError::badtime);
  now_ += 2 * tsig_fudge + 1;
  EXPECT_EQ(receive(request).error(), TsigError::none);
  ++now_;
  TsigServer server = receive(request);
  const TsigRecord answer = tsig_of(respond(server));
  EXPECT_EQ(answer.error, TsigError::badtime);
  EXPECT_EQ(answer.time_signed, tsig_of(request).time_signed);
  EXPECT_EQ(answer.mac.size(), 32);
  EXPECT_EQ(to_hex(answer.other_data), fmt::format("{:012X}", now_));
}

TEST_F(TsigTest, ATruncatedMacIsNeverAccepted) {
  EXPECT_EQ(receive(with_mac_size(16)).error(), TsigError::badtrunc);
  EXPECT_EQ(receive(with_mac_size(0)).error(), TsigError::badsig);
  for (const size_t size : {1, 15, 33}) {
    const Bytes request = with_mac_size(size);
    EXPECT_FALSE(TsigRecord::parse(request, tsig_offset_of(request))) << size;
  }
}

}  // namespace
}  // namespace trihop::wire
