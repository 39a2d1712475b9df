// Package campaign does a check, a sweep or a fuzz run as numbered jobs, keeps a record of each in a
// results folder, and adds the records up. The result depends only on the records, so it is the
// same however the jobs were shared out, interrupted or repeated.
package campaign
