/* Packs a region of a tiled view, one stored tile at a time. */
#include "codelets/kernels/packing/micro.h"

#include "codelets/kernels/matrix/weights.h"

#include <string.h>

static void clear(struct packed to, int subpanels, int64_t panels, int64_t rows)
{
    for (int subpanel = 0; subpanel < subpanels; subpanel++)
        for (int64_t panel = 0; panel < panels; panel++)
            memset(packed_from(to, subpanel, panel, 0).data, 0, (size_t)(rows * to.rs));
}

static void pack_patch(const struct micro_kernel *micro, const struct operand *operand,
                       struct region region, const struct patch *patch, struct pack_job job)
{
    const int64_t row = patch->row - region.row, col = patch->col - region.col;
    job.from = patch->view;
    job.table = view_window(operand->table, patch->col, 0, patch->view.cols, SCALE_FIELDS);
    job.factors = factors_from(operand->factors, operand->matrix.precision, patch->row);
    job.to = packed_from(job.to, 0, col / micro->lanes, row / micro->rows_per_lane);
    job.phase = row % micro->rows_per_lane;
    job.lane = col % micro->lanes;
    if (job.conversion)
        job.col = conversion_corner(job.conversion, job.from).col;
    micro->pack(&job);
}

void pack_region(const struct micro_kernel *micro, const struct operand *operand,
                 struct region region, struct pack_job job)
{
    const struct tiled_view *m = &operand->matrix;
    struct patch patch = patch_at(m, region, region.row, region.col);
    const bool is_all = patch.view.rows == region.rows && patch.view.cols == region.cols;
    if (!job.adds && !is_all) {
        clear(job.to, subpanel_count(m->precision, operand->table.data),
              divide_up(region.cols, micro->lanes), divide_up(region.rows, micro->rows_per_lane));
        job.adds = true;
    }
    if (m->conversion && !only_centres(m->conversion)) {
        job.next = NULL;
        for (struct reading r = {0}; patch_read(m, region, &r);)
            pack_patch(micro, operand, region, &r.patch, job);
        return;
    }

    job.conversion = m->conversion;
    const void *after = job.next;
    for (bool more = !view_is_empty(patch.view); more;) {
        const struct patch own = patch;
        more = !is_all && patch_next(m, region, &patch);
        job.next = more ? patch.view.data : after;
        pack_patch(micro, operand, region, &own, job);
    }
}
