kind: slurm
queue: null       # the partition; null is the cluster's default
account: null
cores: 8          # of each job, with a worker on each
memory: null      # of each job; null is the site's, or else 16G
memory_per_cpu: null   # in place of memory, where the site asks for that
walltime: null    # null is the site's, or else an hour
jobs: 4           # how many to submit
timeout: 3600     # seconds to wait for the first to start
interface: null   # the compute nodes' network interface, such as ib0
scheduler_interface: null   # the login node's, if it has another
host: null        # or else the login node's name or address, as the compute nodes reach it
prologue: []      # shell lines that run before the workers start, such as "module load python"
directives: []    # further options of sbatch, such as --qos=short
logs: results/runs/slurm   # a folder that the nodes can see
