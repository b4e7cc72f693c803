#!/bin/bash
{{directives}}
#SBATCH --ntasks=1

{{modules}}
{{helmbench}} collect {{folder}} &&
    {{helmbench}} plot {{folder}}
