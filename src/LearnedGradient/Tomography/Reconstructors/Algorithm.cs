namespace LearnedGradient;

/// <summary>From a stack of detector rows to a stack of slices.</summary>
internal delegate Tensor Solver(Tensor data, SolverCall call);

/// <summary>What a <see cref="Solver"/> is told of one block.</summary>
/// <param name="HasBothSigns">Whether the object has parts of both signs.</param>
/// <param name="Delivered">The slices that will be kept. It may leave the others rough.</param>
/// <param name="Observe">Told of each iteration, if the method has few enough.</param>
internal sealed record SolverCall(bool HasBothSigns, Extent Delivered, Observer? Observe)
{
    /// <inheritdoc cref="BlockCost.ProjectedScale"/>
    public int ProjectedScale { get; init; } = 1;
}

/// <summary>A reconstruction method, apart from any scan.</summary>
/// <param name="Guarded">The flaws that would spoil its images.</param>
/// <param name="Cost">The memory that it takes.</param>
/// <param name="Create">Sets it up for a problem that has none of those flaws.</param>
internal sealed record Algorithm(Flaws Guarded, BlockCost Cost, Func<SystemModel, Solver> Create)
{
    /// <summary>The fraction of the line integrals that it leaves unexplained even in perfect data.</summary>
    public double ModelError { get; init; } = DataFit.UsualModelError;

    /// <summary>Ways to solve a scan with less memory and some loss, from the best to the leanest.</summary>
    public Func<SystemModel, IEnumerable<BlockCost>> LeanerCosts { get; init; } = _ => [];

    /// <summary>What it makes of the measured line integrals before all else, if anything.</summary>
    public Func<Tensor, Tensor>? Linearize { get; init; }
}
