#include "config/document.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "config/keys.h"
#include "config/text.h"

namespace dosx::config {
namespace {

// Beside the settings, at the top of a file only.
constexpr std::array<std::string_view, 3> document_keys{"$schema", "version", "programs"};

bool is_document_key(std::string_view name) {
  return std::ranges::find(document_keys, name) != document_keys.end();
}

std::vector<std::string_view> names_in(std::string_view section) {
  std::vector<std::string_view> names;
  for (const Key& key : keys()) {
    if (key.section != section && !section.empty()) continue;
    const std::string_view name = key.section == section ? key.name : key.section;
    if (names.empty() || names.back() != name) names.push_back(name);
  }
  return names;
}

std::string spelled_for(const Key& key, const Origin& origin) {
  if (origin.kind == Origin::Kind::command_line || key.section.empty()) return key.full_name();
  return fmt::format(R"("{}": {{ "{}": ... }})", key.section, key.name);
}

[[noreturn]] void reject_unknown(const Value& value, std::string_view section,
                                 const Origin& origin) {
  std::vector<std::string_view> names = names_in(section);
  if (section.empty() && is_document_key(value.name)) {
    reject(value, "this key belongs at the top of a file only");
  }
  if (value.key == value.name && origin.kind != Origin::Kind::command_line) {
    names.insert(names.end(), document_keys.begin(), document_keys.end());
  }
  for (const Key& key : keys()) {
    if (value.name == key.name || value.name == key.full_name()) {
      reject(value, fmt::format("unknown key; did you mean {}?", spelled_for(key, origin)));
    }
  }
  reject(value, "unknown key; " + suggestion(value.name, names));
}

void apply_member(const Value& member, std::string_view section, const Origin& origin,
                  Settings& settings) {
  for (const Key& key : keys()) {
    if (key.section == section && key.name == member.name) {
      return key.read(member, settings, origin);
    }
  }
  const std::vector<std::string_view> names = names_in(member.name);
  if (!section.empty() || member.name.empty() || names.empty()) {
    reject_unknown(member, section, origin);
  }
  if (member.kind == Value::Kind::word) {
    reject(member, fmt::format("name a key in it, such as {}.{}", member.name, names.front()));
  }
  if (member.kind != Value::Kind::object) {
    reject_type(member, fmt::format(R"(an object such as {{ "{}": ... }})", names.front()));
  }
  for (const Value& inner : member.members) apply_member(inner, member.name, origin, settings);
}

bool names_program(std::string_view entry, std::string_view program_path) {
  const std::string wanted = upper_case(entry);
  const std::string name = upper_case(program_path.substr(program_path.find_last_of("/\\:") + 1));
  return wanted == name || wanted == name.substr(0, name.rfind('.'));
}

void apply_programs(const Value& programs, std::string_view program, const Origin& origin,
                    Settings& settings) {
  if (programs.kind != Value::Kind::object) {
    reject_type(programs, R"(an object such as { "TPX.EXE": { "memory": ... } })");
  }
  reject_duplicates(programs, upper_case);
  for (const Value& entry : programs.members) {
    if (entry.name.empty() || entry.name.find_first_of("/\\:*?") != std::string::npos) {
      reject(entry, "use the program's file name, with no folder and no wildcard");
    }
    if (entry.kind != Value::Kind::object) reject_type(entry, "an object of settings");
    Settings unused;
    Settings& target = names_program(entry.name, program) ? settings : unused;
    for (const Value& member : entry.members) apply_member(member, "", origin, target);
  }
}

}  // namespace

void apply_document(const Value& document, std::string_view program, const Origin& origin,
                    Settings& settings) {
  if (document.kind != Value::Kind::object) reject_type(document, "settings between { and }");
  // First, because a newer file would otherwise be refused for one of its new keys.
  if (const Value* version = document.find("version")) {
    const std::string known = std::to_string(format_version);
    if (version->kind != Value::Kind::number ||
        (version->text != known && version->text != known + ".0")) {
      reject_type(*version, known + ", the only format that this dosx reads");
    }
  }
  if (const Value* schema = document.find("$schema"); schema != nullptr && !schema->is_text()) {
    reject_type(*schema, "the path of dosx.schema.json");
  }
  for (const Value& member : document.members) {
    if (!is_document_key(member.name)) apply_member(member, "", origin, settings);
  }
  if (const Value* programs = document.find("programs")) {
    apply_programs(*programs, program, origin, settings);
  }
}

void apply_assignment(std::string_view assignment, const Origin& origin, Settings& settings) {
  const size_t equals = assignment.find('=');
  if (equals == std::string_view::npos || equals == 0) {
    throw Mistake{0, "write KEY=VALUE, such as memory.extended=8MiB"};
  }
  std::string_view rest = trimmed(assignment.substr(0, equals));
  Value document = Value::object();
  Value* parent = &document;
  // A variable's name may hold dots of its own, and no key has more than three parts.
  for (size_t dots = rest.starts_with("environment.") ? 1 : 2; dots > 0; --dots) {
    const size_t dot = rest.find('.');
    if (dot == std::string_view::npos) break;
    parent = &parent->add(rest.substr(0, dot), Value::object());
    rest.remove_prefix(dot + 1);
  }
  parent->add(rest, {Value::Kind::word, std::string(assignment.substr(equals + 1))});
  apply_member(document.members.front(), "", origin, settings);
}

}  // namespace dosx::config
