/* Passes a reader's blocks to a consumer, and reads each while the one before it is consumed. */
#ifndef STARATA_TOOLS_GRAM_STREAM_H
#define STARATA_TOOLS_GRAM_STREAM_H

#include "tools/formats/reader.h"

/* The blocks that are in memory together. */
enum { STREAM_BLOCKS = 2 };

/* Runs on the caller's thread, for each block with rows, in order. False stops the stream. */
typedef bool block_consumer(void *context, const struct block *block);

/* Blocks have at most `rows` rows. Returns false if the reader or the consumer failed. */
bool stream_blocks(struct reader *reader, int64_t rows, block_consumer *consume, void *context);

#endif
