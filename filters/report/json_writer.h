/* Writes indented JSON. A key is NULL inside an array and at the top. */
#ifndef REPORT_JSON_WRITER_H
#define REPORT_JSON_WRITER_H

#include "filters/report/out.h"

enum { JSON_MAX_DEPTH = 24 };

typedef struct {
  const Out *out;
  int depth;
  bool filled; /* the innermost container has a member */
  char closers[JSON_MAX_DEPTH];
} Json;

void json_object(Json *json, const char *key);
void json_array(Json *json, const char *key);
void json_end(Json *json);

void json_string(Json *json, const char *key, const char *value); /* nothing if NULL */
void json_number(Json *json, const char *key, long value);
void json_bool(Json *json, const char *key, bool value);
void json_null(Json *json, const char *key);

#endif
