// What the passes that read and write pointers share.

// Set in a pointer where a vertex violates a condition of Theorem 3.
const VIOLATES = 0x80000000u;
