#!/bin/bash
{{directives}}

# Task i performs the run in row i of the file below, and stores its result.
{{modules}}
{{setup}}
export SLURM_EXPORT_ENV=ALL {{environment}}
exec {{helmbench}} task {{runs}} "$SLURM_ARRAY_TASK_ID" -- \
    {{launcher}}
