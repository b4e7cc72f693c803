#!/bin/bash
{{directives}}
#SBATCH --ntasks=1

{{modules}}
{{setup}}
{{helmbench}} collect {{folder}} &&
    {{helmbench}} plot {{folder}}
