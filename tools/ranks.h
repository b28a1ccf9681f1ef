/* The command under mpirun. Started any other way, it is one rank, and makes no call of MPI. */
#ifndef STARATA_TOOLS_RANKS_H
#define STARATA_TOOLS_RANKS_H

/* Starts MPI if a launcher started several of us. Returns an exit code. */
int ranks_begin(void);

/* Of MPI_COMM_WORLD. */
int rank_index(void);
int rank_count(void);

/*
 * Collective: all ranks get the exit code of the first that failed, and only that one tells why.
 * Call it after any step that can fail on one rank alone, before the next collective one.
 */
int ranks_agree(int code);

/* Agrees once more, and stops MPI. */
int ranks_end(int code);

#endif
