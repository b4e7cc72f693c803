<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- A cluster for SimGrid: nodes of 48 cores, each with a 100 Gbit/s link to a switch that never
     blocks. The latencies are assumed: 1.2 us between nodes, 0.4 us within one. So is a node's memory
     bandwidth: 80% of the peak of 12 channels of DDR5-6000. docs/scaling.md lists the other
     properties that a node can have. -->
<platform version="4.1">
  <config>
    <prop id="smpi/host-speed" value="1Gf"/>
    <prop id="smpi/coll-selector" value="ompi"/>
    <prop id="smpi/lat-factor" value="0:1"/>
    <prop id="smpi/bw-factor" value="0:1"/>
    <prop id="network/crosstraffic" value="0"/>
  </config>
  <cluster id="cluster" prefix="node-" suffix="" radical="0-10" core="48" speed="1Gf"
           bw="100Gbps" lat="0.6us" sharing_policy="SPLITDUPLEX"
           loopback_bw="10GBps" loopback_lat="0.4us">
    <prop id="memory-bandwidth" value="4.6e11"/>
  </cluster>
</platform>
