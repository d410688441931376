namespace LearnedGradient;

/// <summary>
/// What an operator takes or gives: the shape of one item, behind any number of batch dimensions. The number of axes is part
/// of it, so an operator on volumes and one on slices do not compose, although their tensors may look alike.
/// </summary>
public sealed class Space
{
    /// <summary>Stands for an axis that may have any length.</summary>
    public const long AnyLength = -1;

    private readonly long[] shape;

    /// <summary>Describes items of one shape.</summary>
    /// <param name="name">What they are, in the plural, for messages.</param>
    /// <param name="shape">The length of each axis, or <see cref="AnyLength"/>.</param>
    public Space(string name, params long[] shape)
    {
        if (shape.Any(length => length is 0 or < AnyLength))
            throw new ArgumentException($"The lengths must be positive, but are {string.Join(", ", shape)}.", nameof(shape));
        (Name, this.shape) = (name, [.. shape]);
    }

    /// <summary>The space of an operator that declares none. It has no axes, and takes everything.</summary>
    public static Space Any { get; } = new("tensors");

    /// <summary>What the items are.</summary>
    public string Name { get; }

    /// <summary>The length of each axis of an item.</summary>
    public IReadOnlyList<long> Shape => shape;

    /// <summary>Whether a kernel will read the memory as float32.</summary>
    internal bool IsFloat32 { get; init; }

    /// <inheritdoc/>
    public override string ToString() =>
        $"{(IsFloat32 ? "float32 " : "")}{Name} of shape [...{string.Concat(shape.Select(n => n < 0 ? ", any" : $", {n}"))}]";

    internal static Space ImagesOf(ScanGeometry geometry) =>
        new("images", geometry.Image.Rows, geometry.Image.Columns) { IsFloat32 = true };

    internal static Space SinogramsOf(ScanGeometry geometry) =>
        new("sinograms", geometry.Angles.Count, geometry.Detector.Count) { IsFloat32 = true };

    internal static Space VolumesOf(VectorGeometry geometry) =>
        new("volumes", geometry.Volume.Slices, geometry.Volume.Rows, geometry.Volume.Columns) { IsFloat32 = true };

    internal static Space ProjectionsOf(VectorGeometry geometry) =>
        new("projections", geometry.DetectorRows, geometry.ViewCount, geometry.DetectorColumns) { IsFloat32 = true };

    /// <summary>The tensor itself, if it is a batch of this space's items.</summary>
    internal Tensor Require(Tensor tensor) =>
        shape.Length == 0
        || (tensor.dim() >= shape.Length && Matches(tensor.shape[^shape.Length..])
            && (!IsFloat32 || tensor.dtype == ScalarType.Float32))
            ? tensor
            : throw new ArgumentException($"Expected {this}, but got {tensor.dtype} [{string.Join(", ", tensor.shape)}].");

    /// <summary>Checks that what one operator gives is what this one, the next one's domain, takes.</summary>
    internal void Require(Space given)
    {
        if (shape.Length > 0 && given.shape.Length > 0 && !Matches(given.shape))
            throw new ArgumentException($"An operator that gives {given} cannot feed one that takes {this}.");
    }

    /// <summary>The leading dimensions of a tensor that are not part of an item.</summary>
    internal long[] BatchOf(Tensor tensor) => Require(tensor).shape[..^shape.Length];

    private bool Matches(long[] other) => other.Length == shape.Length
        && shape.Zip(other).All(pair => pair.First == pair.Second || pair.First == AnyLength || pair.Second == AnyLength);
}
