#include "filters/report/json_writer.h"

static void begin_member(Json *json, const char *key) {
  if (json->depth)
    out_print(json->out, json->filled ? ",\n%*s" : "\n%*s", 2 * json->depth, "");
  if (key)
    out_print(json->out, "\"%s\": ", key);
  json->filled = true;
}

static void begin_container(Json *json, const char *key, const char *brackets) {
  if (json->depth == JSON_MAX_DEPTH)
    fail_internal("the JSON is nested too deep");
  begin_member(json, key);
  out_print(json->out, "%.*s", 1, brackets);
  json->closers[json->depth++] = brackets[1];
  json->filled = false;
}

void json_object(Json *json, const char *key) {
  begin_container(json, key, "{}");
}

void json_array(Json *json, const char *key) {
  begin_container(json, key, "[]");
}

void json_end(Json *json) {
  json->depth--;
  if (json->filled)
    out_print(json->out, "\n%*s", 2 * json->depth, "");
  out_print(json->out, json->depth ? "%.*s" : "%.*s\n", 1, &json->closers[json->depth]);
  json->filled = true;
}

void json_string(Json *json, const char *key, const char *value) {
  if (!value)
    return;
  begin_member(json, key);
  out_print(json->out, "\"%s\"", value);
}

void json_number(Json *json, const char *key, long value) {
  begin_member(json, key);
  out_print(json->out, "%ld", value);
}

void json_bool(Json *json, const char *key, bool value) {
  begin_member(json, key);
  out_print(json->out, "%s", value ? "true" : "false");
}

void json_null(Json *json, const char *key) {
  begin_member(json, key);
  out_print(json->out, "null");
}
