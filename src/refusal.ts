/** A reason not to go on. Whoever throws it has left the project as it was; the command line exits with 2. */
export class Refusal extends Error {
  override name = 'Refusal';
}
