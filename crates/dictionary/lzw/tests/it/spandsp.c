/* A filter over SpanDSP's V.42bis: driver c|d CODEWORDS MAX_STRING MODE, where MODE is
   0 to follow the data, 1 to compress always, and 2 never to. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <spandsp.h>

static uint8_t input[1 << 24];

static void put(void *context, const uint8_t *bytes, int len) {
    (void)context;
    fwrite(bytes, 1, len, stdout);
}

int main(int argc, char **argv) {
    if (argc != 5) return 2;
    int len = fread(input, 1, sizeof input, stdin);
    v42bis_state_t *link = v42bis_init(NULL, V42BIS_P0_BOTH_DIRECTIONS, atoi(argv[2]), atoi(argv[3]),
                                       put, NULL, 512, put, NULL, 512);
    if (!link || !feof(stdin)) return 2;
    v42bis_compression_control(link, atoi(argv[4]));
    if (argv[1][0] == 'c') return v42bis_compress(link, input, len) || v42bis_compress_flush(link);
    return v42bis_decompress(link, input, len) || v42bis_decompress_flush(link);
}
