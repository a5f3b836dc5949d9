/* Embeds a file of the tree in a program, as a string. The object must depend on that file in mk/.
 */
#ifndef COMMON_EMBED_H
#define COMMON_EMBED_H

#define EMBED(name, path)                                                                          \
  __asm__(".pushsection .rodata\n" #name ":\n.incbin \"" path "\"\n.byte 0\n.popsection");         \
  extern const char name[] __attribute__((visibility("hidden"))) /* NOLINT: a declared name */

#endif
