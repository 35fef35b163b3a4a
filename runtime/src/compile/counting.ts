/** Only a run that counts with Istanbul loads this part. */
export const istanbul = (): typeof import('../istanbul/index.js') =>
  require('../istanbul/index.js') as typeof import('../istanbul/index.js');
