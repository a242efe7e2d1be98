/** What Hono's `c.var` gives. A value that is assigned to it is lost. */
export const HONO_COPY = '(a copy of c.var)'
