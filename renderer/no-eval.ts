import { config } from 'zod';

// Zod compiles its parsers with eval where it may, and the content security policy forbids even trying.
config({ jitless: true });
