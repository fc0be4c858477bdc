/* What a generated model gives the FMI layer.
   All values lie in one array: parameters, inputs, states, outputs. A value reference is an index into it. */
#ifndef HELIOTWIN_MODEL_H
#define HELIOTWIN_MODEL_H

#include <stddef.h>

typedef struct {
    const char *name;
    size_t first, count;
    double minimum, maximum;
} HeliotwinVariable;

typedef struct {
    /* Writes states, outputs, and the number of the first unmet requirement (0 if none) to `results`. */
    int (*evaluate)(const double *values, double duration, double *results, double *work, long long *integer_work);
    const char *const *requirements;
} HeliotwinEquations;

typedef struct {
    const char *guid;
    size_t first_input, first_state, value_count;
    size_t parameter_variables, input_variables;
    size_t work_count, integer_work_count;
    const HeliotwinVariable *variables;
    const double *start_values; /* of parameters and inputs */
    HeliotwinEquations start, step;
} HeliotwinModel;

extern const HeliotwinModel heliotwin_model;

#endif
