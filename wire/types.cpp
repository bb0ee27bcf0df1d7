#include "wire/types.h"

#include <span>

#include "wire/ascii.h"

namespace trihop::wire {
namespace {

struct Mnemonic {
  uint16_t code;
  std::string_view text;
};

constexpr Mnemonic type_mnemonics[] = {
    {1, "A"},       {2, "NS"},      {3, "MD"},          {4, "MF"},         {5, "CNAME"},     {6, "SOA"},
    {7, "MB"},      {8, "MG"},      {9, "MR"},          {10, "NULL"},      {11, "WKS"},      {12, "PTR"},
    {13, "HINFO"},  {14, "MINFO"},  {15, "MX"},         {16, "TXT"},       {17, "RP"},       {18, "AFSDB"},
    {19, "X25"},    {20, "ISDN"},   {21, "RT"},         {22, "NSAP"},      {23, "NSAP-PTR"}, {24, "SIG"},
    {25, "KEY"},    {26, "PX"},     {27, "GPOS"},       {28, "AAAA"},      {29, "LOC"},      {30, "NXT"},
    {31, "EID"},    {32, "NIMLOC"}, {33, "SRV"},        {34, "ATMA"},      {35, "NAPTR"},    {36, "KX"},
    {37, "CERT"},   {38, "A6"},     {39, "DNAME"},      {40, "SINK"},      {41, "OPT"},      {42, "APL"},
    {43, "DS"},     {44, "SSHFP"},  {45, "IPSECKEY"},   {46, "RRSIG"},     {47, "NSEC"},     {48, "DNSKEY"},
    {49, "DHCID"},  {50, "NSEC3"},  {51, "NSEC3PARAM"}, {52, "TLSA"},      {53, "SMIMEA"},   {55, "HIP"},
    {56, "NINFO"},  {57, "RKEY"},   {58, "TALINK"},     {59, "CDS"},       {60, "CDNSKEY"},  {61, "OPENPGPKEY"},
    {62, "CSYNC"},  {63, "ZONEMD"}, {64, "SVCB"},       {65, "HTTPS"},     {66, "DSYNC"},    {99, "SPF"},
    {100, "UINFO"}, {101, "UID"},   {102, "GID"},       {103, "UNSPEC"},   {104, "NID"},     {105, "L32"},
    {106, "L64"},   {107, "LP"},    {108, "EUI48"},     {109, "EUI64"},    {249, "TKEY"},    {250, "TSIG"},
    {251, "IXFR"},  {252, "AXFR"},  {253, "MAILB"},     {254, "MAILA"},    {255, "ANY"},     {256, "URI"},
    {257, "CAA"},   {258, "AVC"},   {259, "DOA"},       {260, "AMTRELAY"}, {261, "RESINFO"}, {262, "WALLET"},
    {32768, "TA"},  {32769, "DLV"}};

constexpr Mnemonic class_mnemonics[] = {{1, "IN"}, {3, "CH"}, {4, "HS"}, {254, "NONE"}, {255, "ANY"}};

constexpr Mnemonic opcode_mnemonics[] = {{0, "QUERY"},  {1, "IQUERY"}, {2, "STATUS"},
                                         {4, "NOTIFY"}, {5, "UPDATE"}, {6, "DSO"}};

constexpr Mnemonic rcode_mnemonics[] = {{0, "NOERROR"},   {1, "FORMERR"}, {2, "SERVFAIL"}, {3, "NXDOMAIN"},
                                        {4, "NOTIMP"},    {5, "REFUSED"}, {6, "YXDOMAIN"}, {7, "YXRRSET"},
                                        {8, "NXRRSET"},   {9, "NOTAUTH"}, {10, "NOTZONE"}, {16, "BADVERS"},
                                        {23, "BADCOOKIE"}};

constexpr Mnemonic ede_mnemonics[] = {{0, "Other"},
                                      {3, "Stale Answer"},
                                      {6, "DNSSEC Bogus"},
                                      {13, "Cached Error"},
                                      {14, "Not Ready"},
                                      {15, "Blocked"},
                                      {18, "Prohibited"},
                                      {19, "Stale NXDOMAIN Answer"},
                                      {20, "Not Authoritative"},
                                      {21, "Not Supported"},
                                      {22, "No Reachable Authority"},
                                      {23, "Network Error"},
                                      {24, "Invalid Data"}};

template <typename Enum>
std::string mnemonic_of(Enum value, std::span<const Mnemonic> mnemonics, std::string_view generic_prefix) {
  const auto code = static_cast<uint16_t>(value);
  for (const Mnemonic& mnemonic : mnemonics) {
    if (mnemonic.code == code) {
      return std::string(mnemonic.text);
    }
  }
  return fmt::format("{}{}", generic_prefix, code);
}

template <typename Enum>
std::optional<Enum> code_of(std::string_view text, std::span<const Mnemonic> mnemonics,
                            std::string_view generic_prefix) {
  for (const Mnemonic& mnemonic : mnemonics) {
    if (equal_ignoring_case(mnemonic.text, text)) {
      return static_cast<Enum>(mnemonic.code);
    }
  }
  if (starts_with_ignoring_case(text, generic_prefix)) {
    if (const auto code = parse_integer<uint16_t>(text.substr(generic_prefix.size()))) {
      return static_cast<Enum>(*code);
    }
  }
  return std::nullopt;
}

}  // namespace

std::string to_text(RrType type) {
  return mnemonic_of(type, type_mnemonics, "TYPE");
}
std::string to_text(RrClass rr_class) {
  return mnemonic_of(rr_class, class_mnemonics, "CLASS");
}
std::string to_text(Opcode opcode) {
  return mnemonic_of(opcode, opcode_mnemonics, "OPCODE");
}
std::string to_text(Rcode rcode) {
  return mnemonic_of(rcode, rcode_mnemonics, "RCODE");
}
std::string to_text(EdeCode code) {
  return mnemonic_of(code, ede_mnemonics, "EDE ");
}

std::optional<RrType> parse_type(std::string_view text) {
  return code_of<RrType>(text, type_mnemonics, "TYPE");
}
std::optional<RrClass> parse_class(std::string_view text) {
  return code_of<RrClass>(text, class_mnemonics, "CLASS");
}

}  // namespace trihop::wire
