#!/usr/bin/env node
// npm links the path that is committed, so it must hold both in a checkout and in a built package.
import "@crax/crax/cli";
