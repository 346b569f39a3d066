#include "schemas/published.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <vector>

#include "base/io/encoding.hpp"
#include "base/text.hpp"
#include "part21/scanning/characters.hpp"

namespace stepdb::schemas {
namespace {

// A protocol's editions are in order. A variant has no protocol, so that it is never suggested.
constexpr std::array<PublishedSchema, 14> published = {{
    {"ap203e1", "ap203e1", "AP203 edition 1",
     "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/"
     "data/ap203/ap203.exp",
     "020b4d25dbd0b6ee7d15099b978e3448f6699a72cb862d381e416e32187562f1"},
    {"ap203e2", "ap203e2", "AP203 edition 2",
     "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/"
     "data/ap203e2/ap203e2_mim_lf.exp",
     "c68dd02200e2f4213e311553a4f6295effd168209de1fdc4e8003ce4c9ddd088"},
    {"ap209e2", "ap209", "AP209 edition 2",
     "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/"
     "data/ap209/ap209_N8334_mim_lf.exp",
     "ce339ec544dc7b2afe2a5c761a3c853476fe4e0684138a5ec956fa2594cbc33b"},
    {"ap210e3", "ap210", "AP210 edition 3",
     "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/"
     "data/ap210e3/ap210e3_n8232_mim_lf.exp",
     "f82de432fae719b1d183ed09a5daca467565b3b32b48445a3c339bc0f6a15040"},
    {"ap214e3", "ap214", "AP214 edition 3",
     "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/"
     "data/ap214e3/AP214E3_2010.exp",
     "71ab140fe7f774321beee6a31e6fee2afc3973fd60350ae2018c74c211fb4295"},
    {"ap238e3", "ap238", "AP238 edition 3",
     "stepmfg/ap238/d7309d9849c346ee2d24cda70dcc204f1c5ea806/"
     "data/ap238e3_aim_lf.exp",
     "a5235b44b50d174ac94db05305a4c0ff0ad15ac0aefeeb6f76fbdad3c678ec8c"},
    {"ap242e1", "ap242", "AP242 edition 1",
     "tsun7170/STEPswiftcode/7af9bf3f911cc6cc88f5aa995ecaa7b635e53af1/"
     "schema/ap242/ap242_is_mim_lf_v1.36.exp",
     "fd1ecaf343763d2e1b347c95675f8e9ce408ecd2aea0a4034f8bd92bbbd42898"},
    {"ap242e2", "ap242", "AP242 edition 2",
     "tsun7170/STEPswiftcode/7af9bf3f911cc6cc88f5aa995ecaa7b635e53af1/"
     "schema/ap242/ap242ed2_mim_lf_v1.101.exp",
     "31b2d69027a939c8b6b7731adcf3893ac0fc95f5256047060e9e783e9c64492e"},
    {"ap242e3", "ap242", "AP242 edition 3",
     "I-Sokolov/RDFSmokeTests/6137c9a5431b05237dfd3f9381df743f1c9f6534/"
     "TestData/schemas/ap242ed3_mim_lf_v1.152.exp",
     "4b43af3041efa5532f33b0d0d99cac48a162c63b25405e1200576294efcf044f"},
    {"ap242e4", "ap242", "AP242 edition 4",
     "tsun7170/SwiftSDAIap242ed4/eded119dc7749afa5c6a0bd7b4ead4ac875cc6ff/"
     "schema/ap242ed4/ap242ed4_mim_lf.exp",
     "e7e93cf97880fd87d634e4b9ee58400da0a1be6c06a1de76ec13807ecdc15ccb"},
    {"ap242e4-yoshida", "", "AP242 edition 4, with T. Yoshida's patches",
     "tsun7170/SwiftSDAIap242ed4/e1cb857c9c91a9fc7b5e6ea3f7e94147f1512592/"
     "schema/ap242ed4/ap242ed4_mim_lf_TY.exp",
     "45c9a9ea7a6b9ce2b83bf7ce195afda348cf346cf93e8c87d030339c7bf237ea"},
    {"ifc2x3", "ifc2x3", "IFC2X3 TC1",
     "stepcode/stepcode/c0d3fac5f73b4ee8cea9c893c26a1f4d1d932aab/"
     "data/ifc2x3/IFC2X3_TC1.exp",
     "3648aa29f85b99e1c5fe374fd0d04b35d4f7da627ce1ac699dc7531fa2fe948e"},
    {"ifc4", "ifc4", "IFC4 ADD2 TC1",
     "gsimon75/IFC_parser/f9fbe2afa48795bbb502530bc9ab5c4db842e10f/"
     "schemas/IFC4_ADD2_TC1.exp",
     "74f6f45a21cb3982220c77a2c93031fc3cfa56852590dd7f567f470e143d2cb9"},
    {"ifc4x3", "ifc4x3", "IFC4X3 ADD2",
     "xBimTeam/XbimEssentials/e3c877712aeff39813219b9dd13383c266d07055/"
     "Schemas/IFC4X3_ADD2.exp",
     "f67c8762b13a099c28082061e6f16b9ef1284ceec34069792afc702725675860"},
}};

struct ProtocolSpelling {
  std::string_view start;  ///< The first that a name starts with counts.
  std::string_view protocol;
};

// The editions of AP203 have different names and little in common, so each is a protocol here.
constexpr std::array<ProtocolSpelling, 20> protocol_spellings = {{
    {"ap203_configuration_controlled", "ap203e2"},
    {"ap203e2", "ap203e2"},
    {"configuration_control_3d_design", "ap203e2"},
    {"ccd_cla_gvp_ast", "ap203e2"},
    {"shape_appearance_layer", "ap203e2"},
    {"config_control_design", "ap203e1"},
    {"configuration_control_design", "ap203e1"},
    {"ap203", "ap203e1"},
    {"automotive_design", "ap214"},
    {"ap214", "ap214"},
    {"ap209", "ap209"},
    {"ap210", "ap210"},
    {"ap238", "ap238"},
    {"model_based_integrated_manufacturing", "ap238"},
    {"integrated_cnc_schema", "ap238"},
    {"ap242", "ap242"},
    {"ifc2x3", "ifc2x3"},
    {"ifc4x2", "ifc4x3"},
    {"ifc4x3", "ifc4x3"},
    {"ifc4", "ifc4"},
}};

/// For each edition of AP242: its version in the object identifier, and an entity that it brought.
struct Ap242Edition {
  std::string_view version;
  std::string_view new_entity;
};

constexpr std::array<Ap242Edition, 4> ap242_editions = {{
    {"1", ""},
    {"3", "a3m_equivalence_criterion"},
    {"4", "annotation_placeholder_leader_line"},
    {"7", "a3m_data_quality_criterion"},
}};

/// The numbers of "{ 1 0 10303 442 3 1 4 }" or "{iso standard 10303 part(442) version(3)}".
std::vector<std::string_view> numbers_in(std::string_view text) {
  std::vector<std::string_view> numbers;
  for (auto at = text.begin(); (at = std::find_if(at, text.end(), is_digit)) != text.end();) {
    const auto end = std::find_if_not(at, text.end(), is_digit);
    numbers.emplace_back(at, end);
    at = end;
  }
  return numbers;
}

int ap242_edition_in(std::string_view identifier) {
  const std::vector<std::string_view> numbers = numbers_in(identifier);
  for (std::size_t i = 0; i < ap242_editions.size(); ++i) {
    const std::array<std::string_view, 3> arcs = {"10303", "442", ap242_editions[i].version};
    if (std::search(numbers.begin(), numbers.end(), arcs.begin(), arcs.end()) != numbers.end()) {
      return static_cast<int>(i) + 1;
    }
  }
  return 0;
}

}  // namespace

SchemaName parse_schema_name(std::string_view written) {
  written = trim(written);
  const std::string_view name(
      written.begin(), std::find_if_not(written.begin(), written.end(), part21::is_name_character));
  SchemaName parsed{to_lower(name)};
  const auto spelling = std::find_if(
      protocol_spellings.begin(), protocol_spellings.end(),
      [&](const ProtocolSpelling& each) { return parsed.name.starts_with(each.start); });
  if (spelling != protocol_spellings.end()) parsed.protocol = spelling->protocol;
  if (parsed.protocol == "ap242") parsed.edition = ap242_edition_in(written.substr(name.size()));
  return parsed;
}

std::string_view second_protocol_of(const SchemaName& name) {
  if (name.name.starts_with("ifc4x2")) return "ifc4";
  const bool is_other_revision = name.protocol == "ifc4" && name.name.starts_with("ifc4x");
  return is_other_revision ? "ifc4x3" : "";
}

int ap242_edition_of(const express::Source& source) {
  const std::string text = to_lower(decode_text(source.bytes));
  std::size_t edition = ap242_editions.size();
  while (text.find(ap242_editions[edition - 1].new_entity) == std::string::npos) --edition;
  return static_cast<int>(edition);
}

std::span<const PublishedSchema> published_schemas() {
  return published;
}

const PublishedSchema* published_schema_with_digest(std::string_view digest) {
  for (const PublishedSchema& schema : published) {
    if (schema.sha256 == digest) return &schema;
  }
  return nullptr;
}

const PublishedSchema& published_schema_named(std::string_view name) {
  std::vector<std::string> names;
  for (const PublishedSchema& schema : published) {
    if (equal_ignoring_case(schema.name, name)) return schema;
    names.emplace_back(schema.name);
  }
  throw Error(Failure::usage, codes::unknown_schema,
              fmt::format("there is no schema '{}' to fetch, only {}{}", name, join(names, ", "),
                          did_you_mean(name, names)));
}

const PublishedSchema* published_schema_for(const SchemaName& wanted) {
  const PublishedSchema* found = nullptr;
  int edition = 0;
  for (const PublishedSchema& schema : published) {
    if (wanted.protocol.empty() || schema.protocol != wanted.protocol) continue;
    found = &schema;
    if (++edition == wanted.edition) break;
  }
  return found;
}

}  // namespace stepdb::schemas
