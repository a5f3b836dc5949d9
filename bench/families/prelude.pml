/* One process per cog, one step per macro-step. A slot holds a pending call or
   a resolved future. Slots are channels, whose xr/xs claims let SPIN reduce
   the search, or bytes (FLAGS) past SPIN's limit of 255 channels. */
#if SLOTS > 255 || defined(FLAGS)
byte q[SLOTS];
#define slot short
#define Q(k) (k)
#define put(s, v) q[s] = v + 1
#define take(s, v) q[s] == v + 1 -> q[s] = 0
#define claim(...)
#define step d_step
#else
chan q[SLOTS] = [1] of { bit };
#define slot chan
#define Q(k) q[k]
#define put(s, v) s!v
#define take(s, v) s?v
#define claim(...) __VA_ARGS__;
#define step atomic
#endif
