/* Turns the full product of centred columns into their covariances or correlations. */
#ifndef STARATA_TOOLS_GRAM_STATISTICS_H
#define STARATA_TOOLS_GRAM_STATISTICS_H

#include "tools/formats/matrix.h"

void scale_to_covariance(struct matrix *c, int64_t observations);

/* A variable that does not vary gets NaNs, and a message about `path`. False after a failure. */
bool scale_to_correlation(struct matrix *c, const char *path);

#endif
