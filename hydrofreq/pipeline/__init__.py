"""From a project to a results folder: plan the tasks, run those that are due, seal the edition."""
