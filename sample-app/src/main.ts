import { createApp } from './create-app.js';
import { Settings } from './settings/settings.js';

const app = await createApp({ logger: ['fatal', 'error', 'warn'] });
app.enableShutdownHooks();
await app.listen(app.get(Settings).port, '127.0.0.1');
console.log(`Order Desk is running at ${await app.getUrl()} (sign in as demo1 or demo2, password demo)`);
