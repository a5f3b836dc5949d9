/* The source pane: each line has an anchor, and those at which a deadlock waits are marked. */
#include <ctype.h>

#include "filters/report/html.h"
#include "filters/report/token.h"

#define KEYWORDS                                                                                   \
  "assert|await|case|catch|class|def|die|duration|else|export|extends|finally|foreach|get|if|"     \
  "implements|import|in|interface|let|module|new|null|return|skip|suspend|switch|then|this|"       \
  "throw|try|when|while"
/* These are names too, unless a type follows. */
#define SOFT_KEYWORDS "cog|data|delta|exception|from|local|trait|type|uses"

typedef struct {
  const Out *out;
  int file, line;
  bool *waits; /* by line */
} Pane;

void html_open_link(const Out *out, const Report *report, const char *class, Position position) {
  const Source *source = sources_find(&report->sources, position);
  out_print(out, "<a class=\"%s\"", class);
  if (source)
    out_print(out, " href=\"#L%d-%d\"", (int)(source - report->sources.items) + 1, position.line);
}

static bool *find_waits(const Report *report, const Source *source) {
  bool *waits = ARENA_NEW(report->arena, bool, source->line_count + 1);
  for (int i = 0; i < report->results.deadlocks.count; i++) {
    const Deadlock *deadlock = &report->results.deadlocks.items[i];
    for (const Wait *wait = deadlock->waits; wait < deadlock->waits + deadlock->wait_count; wait++)
      if (wait->site && sources_find(&report->sources, wait->position) == source)
        waits[wait->position.line] = true;
  }
  return waits;
}

static void open_line(Pane *pane) {
  pane->line++;
  out_print(pane->out,
            pane->waits[pane->line] ? "<li id=\"L%d-%d\" class=\"waits\">" : "<li id=\"L%d-%d\">",
            pane->file, pane->line);
}

static const char *class_of(Token token) {
  if (token_is(token, SOFT_KEYWORDS))
    return isupper((unsigned char)*token_next(token.end).start) ? "k" : NULL;
  if (token.kind == TOKEN_WORD)
    return token_is(token, KEYWORDS) ? "k" : NULL;
  return token.kind == TOKEN_COMMENT ? "c" : token.kind == TOKEN_STRING ? "s" : NULL;
}

/* A token may run over several lines. */
static void write_token(Pane *pane, Token token) {
  const char *class = class_of(token);
  for (const char *part = token.start; part < token.end;) {
    const char *newline = memchr(part, '\n', (size_t)(token.end - part));
    int length = (int)((newline ? newline : token.end) - part);
    if (class)
      out_print(pane->out, "<span class=\"%s\">%.*s</span>", class, length, part);
    else
      out_print(pane->out, "%.*s", length, part);
    if (!newline)
      return;
    out_print(pane->out, "</li>\n");
    part = newline + 1;
    if (*part)
      open_line(pane);
  }
}

void html_sources(const Out *out, const Report *report) {
  out_print(out, "<aside aria-label=\"Source\" tabindex=\"0\">\n");
  for (int i = 0; i < report->sources.count; i++) {
    const Source *source = &report->sources.items[i];
    Pane pane = {out, i + 1, 0, find_waits(report, source)};
    out_print(out, "<div class=\"file\"><h3>%s</h3>\n<ol>\n", source->file);
    if (source->line_count)
      open_line(&pane);
    for (Token token = token_at(source_text(report->arena, source)); token.kind != TOKEN_END;
         token = token_at(token.end))
      write_token(&pane, token);
    out_print(out, "</ol></div>\n");
  }
  out_print(out, "</aside>\n");
}
