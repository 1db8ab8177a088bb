/** A load, an addition and a store in a recurrence of 8 cycles over two iterations, in HatScheT's formats. */
export const GRAPH = `<?xml version="1.0" encoding="UTF-8"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph>
  <node id="1"><data key="uses_resource">memory</data></node>
  <node id="2"><data key="uses_resource">adder</data></node>
  <node id="3"><data key="uses_resource">memory</data></node>
  <edge source="1" target="2"><data key="delay">0</data><data key="distance">0</data></edge>
  <edge source="2" target="3"><data key="delay">1</data></edge>
  <edge source="3" target="1"><data key="distance">2</data></edge>
</graph></graphml>`;

export const RESOURCES = `<ModelInformation><Resources>
  <Resource name="memory" limit="1" latency="2" blockingTime="1"/>
  <Resource name="adder" limit="-1" latency="3" blockingTime="0"/>
</Resources></ModelInformation>`;
