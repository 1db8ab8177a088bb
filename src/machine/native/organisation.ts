/** Builds the clusters, the lanes and the loop buffer from their statements, and prints them back. */
import { errorAt, LIMITS } from '../format.js';
import type { Clusters, LoopBuffer, Machine, Organisation } from '../machine.js';
import type { Declarations } from './declarations.js';
import { oneOf } from './name-lists.js';
import type { Parameters } from './parameters.js';
import type { StatementOf } from './syntax.js';

const MAX_BUFFER_STAGES = 30;
const CLUSTER_OPTIONS = ['bus', 'crossbar', 'restricted-loads'] as const;

function buildClusters({ count, options }: StatementOf<'clusters'>, parameters: Parameters): Clusters {
  const chosen = options.map((option) => oneOf('option of clusters', option, CLUSTER_OPTIONS));
  if (chosen.includes('bus') && chosen.includes('crossbar')) {
    throw errorAt(
      options[chosen.indexOf('crossbar')].place,
      "clusters are joined by a 'bus' or a 'crossbar', not both",
    );
  }
  return {
    count: parameters.within(count, 'the number of clusters', 1, LIMITS.copies),
    interconnect: chosen.includes('bus') ? 'bus' : 'crossbar',
    restrictedLoads: chosen.includes('restricted-loads'),
  };
}

function buildBuffer({ ii, stages }: StatementOf<'buffer'>, parameters: Parameters): LoopBuffer | undefined {
  const maxIi = parameters.within(ii, "the buffer's II", 0, LIMITS.cycles);
  const maxStages = parameters.within(stages, "the buffer's stages", 1, MAX_BUFFER_STAGES);
  return maxIi === 0 ? undefined : { maxIi, maxStages };
}

export function buildOrganisation(declarations: Declarations, parameters: Parameters): Pick<Machine, Organisation> {
  const clusters = declarations.clusters && buildClusters(declarations.clusters, parameters);
  const { lanes, buffer } = declarations;
  const count = lanes ? parameters.within(lanes.count, 'the number of lanes', 1, LIMITS.copies) : 1;
  return {
    clusters: clusters?.count === 1 ? undefined : clusters,
    lanes: count === 1 ? undefined : { count },
    loopBuffer: buffer && buildBuffer(buffer, parameters),
  };
}

export function organisationStatements({ clusters, lanes, loopBuffer }: Machine): string[] {
  const restriction = clusters?.restrictedLoads ? ' restricted-loads' : '';
  return [
    ...(clusters ? [`clusters ${clusters.count} ${clusters.interconnect}${restriction}`] : []),
    ...(lanes ? [`lanes ${lanes.count}`] : []),
    ...(loopBuffer ? [`buffer ii ${loopBuffer.maxIi} stages ${loopBuffer.maxStages}`] : []),
  ];
}
