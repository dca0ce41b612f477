#include <fmt/core.h>

#include "config/json.h"
#include "config/keys.h"
#include "config/loader.h"

namespace dosx::config {
namespace {

Value closed_object_schema() {
  return read_json(R"({"type": "object", "additionalProperties": false, "properties": {}})");
}

Value& properties_of(Value& schema) { return schema.find_or_add("properties", Value::object()); }

Value settings_schema() {
  Value schema = closed_object_schema();
  for (const Key& key : keys()) {
    Value& parent = key.section.empty()
                        ? schema
                        : properties_of(schema).find_or_add(key.section, closed_object_schema());
    Value& property = properties_of(parent).add(key.name, key.schema());
    property.add("description", Value::string(key.description));
    property.add("default", key.write(Settings{}));
  }
  return schema;
}

}  // namespace

std::string to_json(const Settings& settings) {
  Value document = Value::object();
  document.add("version", Value::number(format_version));
  for (const Key& key : keys()) {
    Value& parent =
        key.section.empty() ? document : document.find_or_add(key.section, Value::object());
    parent.add(key.name, key.write(settings));
  }
  return write_json(document);
}

std::string json_schema() {
  Value schema = read_json(fmt::format(R"({{
    "$schema": "http://json-schema.org/draft-07/schema#",
    "title": "dosx.json",
    "allowComments": true,
    "allowTrailingCommas": true,
    "type": "object",
    "additionalProperties": false,
    "properties": {{
      "$schema": {{"type": "string"}},
      "version": {{"const": {}, "description": "The format of this file."}},
      "programs": {{
        "type": "object",
        "description": "Settings for single programs, by file name.",
        "additionalProperties": {{"$ref": "#/definitions/settings"}}
      }}
    }}
  }})",
                                       format_version));
  Value settings = settings_schema();
  for (const Value& property : properties_of(settings).members) {
    properties_of(schema)
        .add(property.name, Value::object())
        .add("$ref", Value::string("#/definitions/settings/properties/" + property.name));
  }
  schema.add("definitions", Value::object()).add("settings", std::move(settings));
  return write_json(schema);
}

}  // namespace dosx::config
