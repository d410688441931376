namespace LearnedGradient;

/// <summary>One thing to learn from. Each example may pose its own problem, such as another geometry.</summary>
/// <param name="Problem">The problem that the data pose.</param>
/// <param name="Data">The measurement, as a batch of one.</param>
/// <param name="Truth">The image <c>[1, row, column]</c>, or null if it is not known.</param>
public sealed record Example(InverseProblem Problem, Tensor Data, Tensor? Truth = null)
{
    /// <summary>How badly an image predicts measurements that <see cref="Data"/> leaves out, if there are such.</summary>
    internal Func<Tensor, Tensor>? HeldOutError { get; init; }

    /// <summary>The slices that <see cref="Truth"/> shows, where the others only explain the data.</summary>
    internal Extent? Judged { get; init; }

    internal Tensor KnownTruth => Truth ?? throw new InvalidOperationException("This loss needs examples with a true image.");

    /// <summary>The part of a solution that is compared with the truth.</summary>
    internal Tensor JudgedPart(Tensor images) => Judged is { } slices ? images.Part(slices) : images;

    internal Example To(Device device) => this with { Data = Data.to(device), Truth = Truth?.to(device) };
}
