// When redrawing, one test writes a page that another reads.
[assembly: CollectionBehavior(DisableTestParallelization = true)]
