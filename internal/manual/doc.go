// Package manual has only tests. They follow the links in the README and under docs, and run the
// commands that those pages and the help texts show.
package manual
