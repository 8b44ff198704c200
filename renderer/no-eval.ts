import { config } from 'zod';

// By default Zod tries to compile its parsers with eval, which the content security policy forbids.
config({ jitless: true });
