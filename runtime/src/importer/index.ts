// Code from V8's cache cannot import. This part does it for the others, so that they can be cached.
export const importUrl = (url: string): Promise<unknown> => import(url);
