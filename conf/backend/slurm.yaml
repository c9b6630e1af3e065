kind: slurm
queue: null       # the partition; null is the cluster's default
account: null
cores: 8          # of each job, with a worker on each
memory: 16GB      # of each job
walltime: "01:00:00"
jobs: 4           # how many to submit
timeout: 3600     # seconds to wait for the first to start
interface: null   # the compute nodes' network interface, such as ib0
scheduler_interface: null   # the login node's, if it has another
host: null        # or else the login node's name or address, as the compute nodes reach it
prologue: []      # shell lines that run before the workers start, such as "module load python"
directives: []    # further options of sbatch, such as --qos=short
logs: results/runs/slurm   # a folder that the nodes can see
