namespace LearnedGradient.IO;

/// <summary>An array of levels that stand for <c>offset + step * level</c>.</summary>
internal sealed class ScaledArray : NumericArray
{
    private readonly NumericArray levels;
    private readonly double step, offset;
    private readonly double? missing;

    private ScaledArray(NumericArray levels, double step, double offset, double? missing)
        : base(levels.Path, levels.Shape, $"{levels.Type}, scaled")
    {
        (this.levels, this.step, this.offset, this.missing) = (levels, step, offset, missing);
        (Name, Axes, AsImage) = (levels.Name, levels.Axes, levels.AsImage);
    }

    public override bool IsConcurrent => levels.IsConcurrent;

    public override bool HoldsNoFile => levels.HoldsNoFile;

    public override IReadOnlyList<Gap> Gaps => levels.Gaps;

    /// <summary>The values of an array in C order. The level <paramref name="missing"/> becomes NaN.</summary>
    public static NumericArray Of(NumericArray levels, double step, double offset, double? missing = null) =>
        (step, offset) is (1, 0) ? levels
        : double.IsFinite(step) && double.IsFinite(offset) && step != 0 ? new ScaledArray(levels, step, offset, missing)
        : throw new UnusableFileException(
            $"Its levels have a step of {step} and an offset of {offset}, which give no values.", "Save the values as float32.");

    /// <summary>Applies the attributes by which netCDF packs values. HDF5 and Zarr have no others for it.</summary>
    public static NumericArray ByAttributes(NumericArray levels) =>
        (levels.NumberAttribute("scale_factor"), levels.NumberAttribute("add_offset")) is var (step, offset)
        && (step ?? offset) is not null
            ? Of(levels, step ?? 1, offset ?? 0, levels.NumberAttribute("_FillValue"))
            : levels;

    public override int ReadTogether(int axis) => levels.ReadTogether(axis);

    public override Extent PackedWith(int axis, int index) => levels.PackedWith(axis, index);

    public override string? Attribute(string name) => levels.Attribute(name);

    public override void Dispose()
    {
        levels.Dispose();
        base.Dispose();
    }

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        levels.Read(box, values);
        T none = T.CreateTruncating(missing ?? double.NaN);
        foreach (ref T value in values.Span)
            value = T.CreateTruncating(value == none ? double.NaN : offset + step * double.CreateTruncating(value));
    }
}
