/* Runs the kernels without Python, so that other CPUs' builds can be tested.
 *
 *     driver                                  prints the name of the best kernel
 *     driver OPERATION KERNEL N N_IN N_OUT    reads arrays end to end, and writes floats
 */
#include <stdio.h>
#include <stdlib.h>

#include "adam.h"
#include "cpu.h"
#include "int8.h"
#include "lstm.h"
#include "panels.h"
#include "rounding.h"
#include "transformer.h"
#include "vectors.h"

static void *read_array(size_t count, size_t size) {
    void *array = malloc(count * size);
    if (fread(array, size, count, stdin) != count) exit(1);
    return array;
}

static int padded(int n, int unit) { return (n + unit - 1) / unit * unit; }

/* Reads X[n][n_in], then the fields of `Quantised`, and a bias as long as its scales. */
static void run_int8(int level, int n, int n_in, int n_out) {
    const int depth = padded(n_in, STRIDE), width = padded(n_out, TILE_COLUMNS);
    const float *X = read_array(n * n_in, sizeof(float)), *rows[TILE_ROWS];
    Product8 product = {.n_in = n_in, .depth = depth, .spacing = width};
    product.weights = read_array(depth * width, sizeof(int8_t));
    product.scales = read_array(width, sizeof(float));
    product.offsets = read_array(width, sizeof(int32_t));
    product.bias = read_array(width, sizeof(float));
    product.bytes = calloc(TILE_ROWS * depth, sizeof(uint8_t));
    product.out = calloc(TILE_ROWS * width, sizeof(float));
    for (int first = 0; first < n; first += TILE_ROWS) {
        const int n_rows = n - first < TILE_ROWS ? n - first : TILE_ROWS;
        for (int r = 0; r < n_rows; r++) rows[r] = X + (first + r) * n_in;
        multiply_tile(level, &product, rows, n_rows, 0, n_out);
        for (int r = 0; r < n_rows; r++) fwrite(product.out + r * width, sizeof(float), n_out, stdout);
    }
}

/* Reads X[n][n_in] and W[panel][n_in][PANEL]. */
static void run_panels(int level, int n, int n_in, int n_out) {
    const Rows rows = {read_array(n * n_in, sizeof(float)), n_in, n_in};
    float *out = calloc(n * n_out, sizeof(float));
    multiply_panels(level, rows, n, read_array(n_in * n_out, sizeof(float)), n_out, out);
    fwrite(out, sizeof(float), n * n_out, stdout);
}

/* Reads n steps of gates[n_in], and writes each hidden state[n_out]. */
static void run_cell(int level, int n, int n_in, int n_out) {
    const float *gates = read_array(n * n_in, sizeof(float)), *zeros = calloc(n_in, sizeof(float));
    float *cell = calloc(n_out, sizeof(float)), *hidden = calloc(n_out, sizeof(float));
    for (int step = 0; step < n; step++) {
        cell_step(level, n_out, gates + step * n_in, zeros, cell, hidden);
        fwrite(hidden, sizeof(float), n_out, stdout);
    }
}

/* Reads the queries, keys and values of one head, [n][n_in], and writes the GELU of its output. */
static void run_attention(int level, int n, int n_in, int n_out) {
    const Rows queries = {read_array(n * n_in, sizeof(float)), n_out, n_in};
    float *out = calloc(n * n_out, sizeof(float));
    attend_head(level, queries, n, n_out, calloc(attention_room(n, n_out), sizeof(float)), out);
    apply_gelu(level, n * n_out, out);
    fwrite(out, sizeof(float), n * n_out, stdout);
}

int main(int argc, char **argv) {
    char all_names[] = KERNEL_NAMES, *names[8] = {strtok(all_names, " ")};
    int level = supported_level();
    for (int i = 1; i <= level; i++) names[i] = strtok(NULL, " ");
    if (argc == 1) {
        puts(names[level]);
        return 0;
    }
    while (strcmp(names[level], argv[2]))
        if (--level < 0) return 1;
    const int n = atoi(argv[3]), n_in = atoi(argv[4]), n_out = atoi(argv[5]);
    if (!strcmp(argv[1], "int8")) run_int8(level, n, n_in, n_out);
    if (!strcmp(argv[1], "panels")) run_panels(level, n, n_in, n_out);
    if (!strcmp(argv[1], "cell")) run_cell(level, n, n_in, n_out);
    if (!strcmp(argv[1], "attention")) run_attention(level, n, n_in, n_out);
    return 0;
}
