/*
 * Linear regression in a StarPU application. Its tasks fill A = [X y], StarAtA forms AᵀA, and its
 * tasks solve the normal equations by Cholesky. Nothing waits in between.
 *
 *   cc least_squares.c $(pkg-config --cflags --libs starata-starpu) -lm -o least_squares
 *   ./least_squares table.csv      # each line is 1,x1,x2,...,y
 */
#include <math.h>
#include <starata_starpu.h>
#include <stdio.h>
#include <stdlib.h>

enum { MAX_ROWS = 1024, MAX_COLS = 32, TILE_ROWS = 4 };

static double table[MAX_ROWS][MAX_COLS];
static int rows, cols;

static void require(int holds, const char *otherwise)
{
    if (!holds) {
        fprintf(stderr, "least_squares: %s\n", otherwise);
        exit(EXIT_FAILURE);
    }
}

static void read_table(FILE *file)
{
    char line[1024];
    for (; fgets(line, sizeof line, file); rows++) {
        require(rows < MAX_ROWS, "the table has too many rows");
        int col = 0;
        for (char *next = line, *end = line; col == 0 || *end == ','; next = end + 1) {
            require(col < MAX_COLS, "the table has too many columns");
            table[rows][col++] = strtod(next, &end);
            require(end > next, "a cell is not a number");
        }
        require(col > 1 && table[rows][0] == 1 && (!rows || col == cols),
                "each line must be 1,x1,x2,...,y");
        cols = col;
    }
    require(rows > 0, "the table is empty");
}

#define ENTRY(buffer, i, j)                                                                        \
    ((double *)STARPU_MATRIX_GET_PTR(buffer))[(i) + (size_t)(j)*STARPU_MATRIX_GET_LD(buffer)]

static int index_in(void *arguments)
{
    int index = 0;
    starpu_codelet_unpack_args(arguments, &index);
    return index;
}

/* AᵀA squares the condition number. Measuring each variable from its first value keeps that low,
 * since a column such as the years is otherwise nearly the column of ones. */
static void fill(void *buffers[], void *arguments)
{
    const int top = index_in(arguments);
    for (int j = 0; j < cols; j++)
        for (int i = 0; i < (int)STARPU_MATRIX_GET_NX(buffers[0]); i++)
            ENTRY(buffers[0], i, j) = j ? table[top + i][j] - table[0][j] : 1;
}

/* XᵀX = L·Lᵀ by columns, which turns the last row, yᵀX, into zᵀ with L·z = Xᵀy. */
static void divide(void *buffers[], void *arguments)
{
    const int j = index_in(arguments);
    const double pivot = sqrt(ENTRY(buffers[0], j, 0));
    for (int i = j; i < cols; i++)
        ENTRY(buffers[0], i, 0) /= pivot;
}

static void update(void *buffers[], void *arguments)
{
    const int j = index_in(arguments);
    for (int i = j; i < cols; i++)
        ENTRY(buffers[0], i, 0) -= ENTRY(buffers[1], i, 0) * ENTRY(buffers[1], j, 0);
}

/* Row j of Lᵀ·b = z. */
static void solve(void *buffers[], void *arguments)
{
    const int j = index_in(arguments);
    double sum = ENTRY(buffers[1], cols - 1, 0);
    for (int i = j + 1; i < cols - 1; i++)
        sum -= ENTRY(buffers[1], i, 0) * ENTRY(buffers[0], i, 0);
    ENTRY(buffers[0], j, 0) = sum / ENTRY(buffers[1], j, 0);
}

static struct starpu_codelet fill_task = {.cpu_funcs = {fill}, .nbuffers = 1, .modes = {STARPU_W}};
static struct starpu_codelet divide_task = {
    .cpu_funcs = {divide}, .nbuffers = 1, .modes = {STARPU_RW}};
static struct starpu_codelet update_task = {
    .cpu_funcs = {update}, .nbuffers = 2, .modes = {STARPU_RW, STARPU_R}};
static struct starpu_codelet solve_task = {
    .cpu_funcs = {solve}, .nbuffers = 2, .modes = {STARPU_RW, STARPU_R}};

static void submit(struct starpu_codelet *codelet, int index, starpu_data_handle_t written,
                   starpu_data_handle_t read)
{
    struct starpu_data_descr data[] = {{written, codelet->modes[0]}, {read, STARPU_R}};
    require(!starpu_task_insert(codelet, STARPU_DATA_MODE_ARRAY, data, codelet->nbuffers,
                                STARPU_VALUE, &index, sizeof index, 0),
            "StarPU refused a task");
}

/* Without `memory`, StarPU allocates the tile when it is first written. */
static starpu_data_handle_t new_tile(int nx, int ny, double *memory)
{
    starpu_data_handle_t handle = NULL;
    starpu_matrix_data_register(&handle, memory ? STARPU_MAIN_RAM : -1, (uintptr_t)memory, nx, nx,
                                ny, sizeof(double));
    return handle;
}

static void regress(double *b)
{
    starpu_data_handle_t tiles[MAX_ROWS / TILE_ROWS] = {0};
    starpu_data_handle_t columns[MAX_COLS] = {0};
    starpu_data_handle_t solution = new_tile(cols - 1, 1, b);
    for (int top = 0; top < rows; top += TILE_ROWS) {
        tiles[top / TILE_ROWS] =
            new_tile(rows - top < TILE_ROWS ? rows - top : TILE_ROWS, cols, NULL);
        submit(&fill_task, top, tiles[top / TILE_ROWS], NULL);
    }
    for (int j = 0; j < cols; j++)
        columns[j] = new_tile(cols, 1, NULL);

    starata_matrix *a = NULL;
    starata_matrix *gram = NULL;
    if (starata_matrix_from_handles(STARATA_DOUBLE, STARATA_COL_MAJOR, rows, cols, TILE_ROWS, cols,
                                    tiles, &a) ||
        starata_matrix_from_handles(STARATA_DOUBLE, STARATA_COL_MAJOR, cols, cols, cols, 1, columns,
                                    &gram) ||
        starata_dsyrk_submit(NULL, STARATA_LOWER, STARATA_TRANS, 1, a, 0, gram, NULL))
        require(0, starata_last_error());

    for (int k = 0; k < cols - 1; k++) {
        submit(&divide_task, k, columns[k], NULL);
        for (int j = k + 1; j < cols - 1; j++)
            submit(&update_task, j, columns[j], columns[k]);
    }
    for (int j = cols - 2; j >= 0; j--)
        submit(&solve_task, j, solution, columns[j]);

    starpu_data_unregister(solution); /* the first wait */
    starata_matrix_destroy(a);
    starata_matrix_destroy(gram);
    for (int top = 0; top < rows; top += TILE_ROWS)
        starpu_data_unregister(tiles[top / TILE_ROWS]);
    for (int j = 0; j < cols; j++)
        starpu_data_unregister(columns[j]);
}

int main(int argc, char **argv)
{
    FILE *file = argc == 2 ? fopen(argv[1], "r") : NULL;
    require(file != NULL, "give the name of a table that can be read");
    read_table(file);
    fclose(file);

    double b[MAX_COLS] = {0};
    require(starpu_init(NULL) == 0, "StarPU did not start");
    regress(b);
    starpu_shutdown();

    b[0] += table[0][cols - 1]; /* back to the table's own origin */
    for (int j = 1; j < cols - 1; j++)
        b[0] -= b[j] * table[0][j];
    require(isfinite(b[0]), "the variables depend on each other");
    for (int j = 0; j < cols - 1; j++)
        printf("%.15g\n", b[j]);
    return EXIT_SUCCESS;
}
