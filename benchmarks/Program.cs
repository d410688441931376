using LearnedGradient.Benchmarks;

// Each case runs in a process of its own, so that its peak memory is its own and no thread pool lingers.
if (args is ["--case", string name])
{
    Console.WriteLine(Cases.Run(name));
    return 0;
}

Dictionary<string, Action> tables = new()
{
    ["volumes"] = CommandCases.Volumes,
    ["large-volumes"] = CommandCases.LargeVolumes,
    ["slow-disk"] = SlowDisk.Table,
    ["large"] = Tables.Large,
    ["peers"] = Tables.Peers,
    ["kernels"] = Tables.Kernels,
    ["models"] = Tables.Models,
    ["scale"] = Tables.Scale,
    ["cone"] = ConeCases.Table,
    ["quality"] = QualityCases.Table,
    ["uncertainty"] = QualityCases.UncertaintyTable,
    ["full-size"] = FullSizeCases.Table,
    ["stacks"] = StackCases.Table,
    ["gpu"] = Tables.Gpu,
};
if (args.Except(tables.Keys).Any())
{
    Console.Error.WriteLine($"Give any of {string.Join(", ", tables.Keys)}, or nothing for all.");
    return 2;
}

Console.WriteLine(
    $"{Environment.ProcessorCount} processors, vectors of {LearnedGradient.Kernels.Simd.Width} floats, " +
    $".NET {Environment.Version}");
foreach (string table in args.Length > 0 ? args : [.. tables.Keys])
    tables[table]();
return 0;
