/* PZRL-MF on RiverSwim under the sup metric, following docs/traces.md.
 *
 *     cc -O2 -o riverswim_mf examples/ports/riverswim_mf.c -lm
 *     ./riverswim_mf -p 2 -t | pzrl verify -
 *
 * With -DREAL=float it computes in 32-bit floats, and needs pzrl verify --precision single.
 *
 * It makes its own choices wherever the paper leaves one: it has its own random generator,
 * activates an uncovered policy drawn at random, and gives a tie to the policy activated last.
 */
#define _POSIX_C_SOURCE 200809L

#include <float.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <tgmath.h>
#include <unistd.h>

#ifndef REAL
#define REAL double
#endif
typedef REAL real;

enum { MAX_PARAMS = 3, MAX_POLICIES = 11 * 11 * 11, METRIC_STATES = 61 };

static const real LENGTH = 6, VARIANCE = 0.5, STAY = 0.2, TURN = 6.283185307179586;
static const real ALPHA = 0.5, C_D = 1, DELTA = 0.05;
static const real LOW[MAX_PARAMS] = {-1, -0.5, -0.5}, HIGH[MAX_PARAMS] = {1, 0.5, 0.5};
static const int POINTS[MAX_PARAMS + 1] = {0, 41, 21, 11}; /* on each axis, by parameters */

typedef struct {
    int params;
    long horizon;
    uint64_t seed;
    real C, L_J;
    bool trace;
} Options;

typedef struct {
    real w[MAX_PARAMS];
    real actions[METRIC_STATES];
    int times_covered;
} Policy;

typedef struct {
    int policy;
    long plays, episodes;
    real total_reward, diameter, index;
    real distances[MAX_POLICIES];
} Active;

typedef struct {
    Options options;
    uint64_t random;
    int n_policies, n_active;
    Policy policies[MAX_POLICIES];
    Active active[MAX_POLICIES];
} Run;

/* Random numbers: SplitMix64 (Steele, Lea and Flood, 2014), and the Box-Muller transform. */

static real uniform(uint64_t *state) {
    uint64_t z = *state += 0x9e3779b97f4a7c15u;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9u;
    z = (z ^ z >> 27) * 0x94d049bb133111ebu;
    int bits = sizeof(real) == sizeof(float) ? FLT_MANT_DIG : DBL_MANT_DIG;
    return (real)((z ^ z >> 31) >> (64 - bits)) / (real)(UINT64_C(1) << bits);
}

static real normal(uint64_t *state) {
    real radius = sqrt(-2 * log(1 - uniform(state)));
    return radius * cos(TURN * uniform(state));
}

/* RiverSwim and its polynomial policies. */

static real clip(real x, real low, real high) {
    return x < low ? low : x > high ? high : x;
}

static real fourth(real x) { return x * x * x * x; }

static real reward(real s, real a) {
    return (fourth((s - LENGTH) / LENGTH) + fourth((a - 1) / 2)) / 200 +
           (fourth(s / LENGTH) + fourth((a + 1) / 2)) / 2;
}

static real next_state(real s, real a, uint64_t *random) {
    real u = uniform(random), left = 2 * (1 - a) / 5;
    real stroke = (1 + normal(random) * sqrt(VARIANCE) / 2) / 2;
    return clip(u < left ? s - stroke : u < left + STAY ? s : s + stroke, 0, LENGTH);
}

static real action(const Policy *policy, real s) {
    return clip(policy->w[0] + policy->w[1] * s + policy->w[2] * s * s, -1, 1);
}

/* The class, on its grid, and the sup metric. */

static real metric_state(int j) { return j * LENGTH / (METRIC_STATES - 1); }

static void build_class(Run *run) {
    int params = run->options.params, n = POINTS[params];
    run->n_policies = 1;
    for (int axis = 0; axis < params; axis++) run->n_policies *= n;
    for (int i = 0; i < run->n_policies; i++) {
        Policy *policy = &run->policies[i];
        for (int axis = params - 1, rest = i; axis >= 0; axis--, rest /= n)
            policy->w[axis] = LOW[axis] + (real)(rest % n) / (n - 1) * (HIGH[axis] - LOW[axis]);
        for (int j = 0; j < METRIC_STATES; j++)
            policy->actions[j] = action(policy, metric_state(j));
    }
}

static real distance(const Policy *first, const Policy *second) {
    real largest = 0;
    for (int j = 0; j < METRIC_STATES; j++) {
        real apart = fabs(first->actions[j] - second->actions[j]);
        if (apart > largest) largest = apart;
    }
    return largest;
}

/* The trace. */

static void write_list(const real *values, int count) {
    for (int i = 0; i < count; i++) printf("%s%.17g", i ? ", " : "[", values[i]);
    printf("]");
}

static void write_header(const Options *o) {
    real n = POINTS[o->params], points[MAX_PARAMS] = {n, n, n};
    printf("{\"schema\": 1, \"algorithm\": \"pzrl-mf\", \"constants\": {\"C\": %.17g, "
           "\"alpha\": %.17g, \"c_d\": %.17g, \"L_J\": %.17g, \"horizon\": %ld, \"delta\": %.17g}, "
           "\"every_step\": false, \"environment\": {\"name\": \"riverswim\", \"variance\": %.17g}, "
           "\"policy_class\": {\"name\": \"polynomial\"}, \"grid\": {\"low\": ",
           o->C, ALPHA, C_D, o->L_J, o->horizon, DELTA, VARIANCE);
    write_list(LOW, o->params);
    printf(", \"high\": ");
    write_list(HIGH, o->params);
    printf(", \"points\": ");
    write_list(points, o->params);
    printf("}, \"metric\": {\"name\": \"sup\", \"states\": [");
    for (int j = 0; j < METRIC_STATES; j++) printf("%s[%.17g]", j ? ", " : "", metric_state(j));
    printf("]}}\n");
}

static void write_activation(const Run *run, long t, int policy) {
    printf("{\"type\": \"activate\", \"t\": %ld, \"policy\": %d, \"parameters\": ", t, policy);
    write_list(run->policies[policy].w, run->options.params);
    printf("}\n");
}

static void write_episode(long t, long episode, const Active *chosen, long length) {
    printf("{\"type\": \"episode\", \"t\": %ld, \"episode\": %ld, \"policy\": %d, \"length\": %ld, "
           "\"diameter\": %.17g, ",
           t, episode, chosen->policy, length, chosen->diameter);
    if (isinf(chosen->index))
        printf("\"index\": \"inf\"}\n");
    else
        printf("\"index\": %.17g}\n", chosen->index);
}

static void write_step(long t, real s, real a, real r, real next) {
    printf("{\"type\": \"step\", \"t\": %ld, \"state\": [%.17g], \"action\": %.17g, "
           "\"reward\": %.17g, \"next_state\": [%.17g]}\n",
           t, s, a, r, next);
}

/* Algorithm 1. */

/* Recomputes a policy's diameter and index, and counts the policies in its ball anew. */
static void assess(Run *run, Active *member) {
    const Options *o = &run->options;
    real n = member->plays ? (real)member->plays : 1, before = member->diameter;
    real noise = sqrt(C_D * log((real)o->horizon / DELTA) / n);
    member->diameter = o->C / (1 - ALPHA) * (noise + (real)(1 + member->episodes) / n);
    real bonus = (1 + o->L_J) * member->diameter;
    member->index = member->plays ? member->total_reward / n + bonus : INFINITY;
    for (int i = 0; i < run->n_policies; i++) {
        real apart = member->distances[i];
        run->policies[i].times_covered += (apart <= member->diameter) - (apart <= before);
    }
}

/* One of the uncovered policies, each as likely as the others, or -1. */
static int uncovered(Run *run) {
    int found = -1, seen = 0;
    for (int i = 0; i < run->n_policies; i++)
        if (!run->policies[i].times_covered && uniform(&run->random) * ++seen < 1) found = i;
    return found;
}

static void cover(Run *run, long t) {
    for (int policy; (policy = uncovered(run)) >= 0;) {
        Active *member = &run->active[run->n_active++];
        member->policy = policy;
        member->diameter = -1; /* no ball yet */
        for (int i = 0; i < run->n_policies; i++)
            member->distances[i] = distance(&run->policies[policy], &run->policies[i]);
        assess(run, member);
        if (run->options.trace) write_activation(run, t, policy);
    }
}

static Active *choose(Run *run) {
    Active *best = &run->active[0];
    for (int i = 1; i < run->n_active; i++)
        if (run->active[i].index >= best->index) best = &run->active[i];
    return best;
}

/* Returns the total reward. */
static double play(Run *run) {
    const Options *o = &run->options;
    real s = 0;
    double total = 0;
    long t = 0;
    if (o->trace) write_header(o);
    for (long episode = 1; t < o->horizon; episode++) {
        cover(run, t);
        Active *chosen = choose(run);
        long length = chosen->plays ? chosen->plays : 1;
        if (o->trace) write_episode(t, episode, chosen, length);
        chosen->episodes++;
        for (long h = 0; h < length && t < o->horizon; h++, t++) {
            real a = action(&run->policies[chosen->policy], s), r = reward(s, a);
            real next = next_state(s, a, &run->random);
            if (o->trace) write_step(t, s, a, r, next);
            chosen->plays++;
            chosen->total_reward += r;
            total += r;
            s = next;
        }
        assess(run, chosen);
    }
    if (o->trace) printf("{\"type\": \"end\", \"t\": %ld}\n", t);
    return total;
}

/* The command line. */

static void usage(void) {
    fputs("usage: riverswim_mf [-p 1|2|3] [-T horizon] [-s seed] [-f factor] [-L L_J] [-t]\n"
          "  -p  parameters of the policy class    -f  C / (1 - alpha), above 0\n"
          "  -t  write the trace to standard output\n",
          stderr);
    exit(2);
}

static double number(const char *text, double low, double high, bool whole) {
    char *end;
    double x = strtod(text, &end);
    if (end == text || *end || !(low <= x && x <= high) || (whole && x != floor(x))) usage();
    return x;
}

static Options read_options(int argc, char **argv) {
    Options o = {.params = 1, .horizon = 10000, .C = (1 - ALPHA) / 20, .L_J = 0.5};
    for (int flag; (flag = getopt(argc, argv, "p:T:s:f:L:t")) != -1;) {
        switch (flag) {
        case 'p': o.params = (int)number(optarg, 1, MAX_PARAMS, true); break;
        case 'T': o.horizon = (long)number(optarg, 1, 2e9, true); break;
        case 's': o.seed = (uint64_t)number(optarg, 0, 0x1p53, true); break;
        case 'f': o.C = number(optarg, 1e-12, 1e12, false) * (1 - ALPHA); break;
        case 'L': o.L_J = number(optarg, 0, 1e12, false); break;
        case 't': o.trace = true; break;
        default: usage();
        }
    }
    if (optind < argc) usage();
    return o;
}

int main(int argc, char **argv) {
    static Run run;
    run.options = read_options(argc, argv);
    run.random = run.options.seed;
    build_class(&run);
    double total = play(&run);
    if (fflush(stdout) || ferror(stdout)) {
        perror("cannot write the trace");
        return 1;
    }
    fprintf(stderr, "total reward %.6f with %d active policies\n", total, run.n_active);
    return 0;
}
