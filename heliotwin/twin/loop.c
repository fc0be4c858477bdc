/* The inner loop of the bus: steps FMUs, plays sources and records, until Python is needed.
   The structures are mirrored in loop.py. */
#include <math.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#ifdef _WIN32
#define EXPORT __declspec(dllexport)
#else
#define EXPORT __attribute__((visibility("default")))
#endif

enum { KIND_FMU, KIND_SOURCE, KIND_PYTHON };
enum { STOP_DONE, STOP_PYTHON_DUE, STOP_FAILED, STOP_NOT_FINITE };
enum { FMI_WARNING = 1, MESSAGE_SIZE = 1024 };

typedef int (*Access)(void *instance, const unsigned *references, size_t count, double *values);
typedef int (*DoStep)(void *instance, double time, double duration, int no_rollback);

typedef struct {
    int64_t kind, every;
    int64_t input_count, output_count;
    const int64_t *reads;
    double *inputs;
    double *outputs; /* this block's part of the table of values */
    const double *rows; /* sources: the outputs of the coming steps */
    void *instance;
    Access set_real, get_real;
    DoStep do_step;
    const unsigned *input_references, *output_references;
} Slot;

typedef struct {
    Slot *slots;
    int64_t slot_count;
    int64_t slot; /* the next block to step; after a stop, the one that caused it */
    int64_t tick;
    double tick_length;
    double *values;
    const int64_t *recorded;
    int64_t recorded_count;
    double *record; /* one row a recorded signal, one column a tick */
    int64_t first_tick, end_tick;
} Loop;

static int step_fmu(const Loop *loop, Slot *slot) {
    const double time = (double)loop->tick * loop->tick_length;
    for (int64_t i = 0; i < slot->input_count; i++) slot->inputs[i] = loop->values[slot->reads[i]];
    return slot->set_real(slot->instance, slot->input_references, (size_t)slot->input_count, slot->inputs) > FMI_WARNING
        || slot->do_step(slot->instance, time, (double)slot->every * loop->tick_length, 1) > FMI_WARNING
        || slot->get_real(slot->instance, slot->output_references, (size_t)slot->output_count, slot->outputs)
               > FMI_WARNING;
}

EXPORT int heliotwin_advance(Loop *loop) {
    const int64_t columns = loop->end_tick - loop->first_tick;
    for (; loop->tick < loop->end_tick; loop->tick++, loop->slot = 0) {
        const int64_t column = loop->tick - loop->first_tick;
        for (; loop->slot < loop->slot_count; loop->slot++) {
            Slot *slot = &loop->slots[loop->slot];
            if (slot->every > 1 && loop->tick % slot->every) continue;
            if (slot->kind == KIND_PYTHON) return STOP_PYTHON_DUE;
            if (slot->kind == KIND_SOURCE) {
                memcpy(slot->outputs, slot->rows + column * slot->output_count,
                       (size_t)slot->output_count * sizeof(double));
            } else if (step_fmu(loop, slot)) {
                return STOP_FAILED;
            }
            for (int64_t i = 0; i < slot->output_count; i++)
                if (!isfinite(slot->outputs[i])) return STOP_NOT_FINITE;
        }
        for (int64_t i = 0; i < loop->recorded_count; i++)
            loop->record[i * columns + column] = loop->values[loop->recorded[i]];
    }
    return STOP_DONE;
}

/* An FMI logger that keeps the last complaint in the buffer given as the instance's environment.
   It is in C because the callback takes printf arguments. */
EXPORT void heliotwin_log(void *buffer, const char *instance, int status, const char *category, const char *format,
                          ...) {
    (void)instance;
    (void)category;
    if (!buffer || !format || status < FMI_WARNING) return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer, MESSAGE_SIZE, format, arguments);
    va_end(arguments);
}
