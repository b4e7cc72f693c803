# shellcheck shell=sh
# The settings of MPI and OpenMP under which tests run; to be sourced.

# The tests use more ranks and threads than a small machine has cores, and may run as root.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMP_WAIT_POLICY=passive
unset OMP_NUM_THREADS
# They stay on one machine, so Open MPI need not look for networks, nor wait after a failed rank.
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=^tcp,openib,ofi,uct OMPI_MCA_odls_base_sigkill_timeout=0
