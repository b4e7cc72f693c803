<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A cluster like the paper's, for SimGrid: 48 cores a node, and a 100 Gbit/s link from each node
     to a switch that never blocks. The latencies are assumed: 1.2 us between nodes, 0.4 us within
     one. A core is as fast as the one that runs the simulation. -->
<platform version="4.1">
  <config>
    <prop id="smpi/host-speed" value="1Gf"/>
    <prop id="smpi/cpu-threshold" value="2e-7"/>
    <prop id="smpi/wtime" value="0"/>
    <prop id="smpi/coll-selector" value="ompi"/>
    <prop id="smpi/lat-factor" value="0:1"/>
    <prop id="smpi/bw-factor" value="0:1"/>
    <prop id="network/crosstraffic" value="0"/>
  </config>
  <cluster id="cluster" prefix="node-" suffix="" radical="0-7" core="48" speed="1Gf"
           bw="100Gbps" lat="0.6us" sharing_policy="SPLITDUPLEX"
           loopback_bw="10GBps" loopback_lat="0.4us"/>
</platform>
