/* Baselines: excursions modulo p by a triple loop. Arguments: n, p, prune, then each step i j. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    long n = atol(argv[1]), prune = atol(argv[3]), side = n + 3, offset[9], steps = 0;
    uint64_t p = strtoull(argv[2], NULL, 10);
    for (int k = 4; k < argc; k += 2) offset[steps++] = atol(argv[k]) * side + atol(argv[k + 1]);
    uint32_t *old = calloc(side * side, 4), *new = calloc(side * side, 4), *swap;
    old[side + 1] = 1;
    for (long k = 1; k <= n; k++) {
        long top = prune && n - k < k ? n - k : k;
        for (long i = 1; i <= top + 1; i++)
            for (long j = 1; j <= top + 1; j++) {
                uint64_t sum = 0;
                for (long s = 0; s < steps; s++) sum += old[i * side + j - offset[s]];
                new[i * side + j] = sum % p;
            }
        swap = old, old = new, new = swap;
    }
    printf("%u\n", old[side + 1]);
    return 0;
}
