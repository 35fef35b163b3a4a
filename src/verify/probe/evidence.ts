/** One line of what the probe writes: a site was reached, or one of its candidates, or all, did not hold. */
export interface Observation {
  id: string;
  candidate?: number;
  objection?: string;
}
