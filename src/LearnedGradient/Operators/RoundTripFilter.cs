using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// A filter H that stands for FBP after projection. With dense views that round trip gives back each pixel, a little blurred.
/// In a volume the blur costs N³, and the projectors N⁴. It lacks the streaks of too few views and what a cone does not see.
/// </summary>
internal sealed class RoundTripFilter
{
    /// <summary>The shortest side of a grid on which the filter can be measured.</summary>
    public const int MinSide = 32;

    private const int Reach = VolumeStencil.Reach, Side = VolumeStencil.Side;

    // The impulses of the probe are so many pixels apart, within this fraction of the grid's width.
    private const int ProbeSpacing = 11;
    private const double ProbeWidth = 0.6;

    // The blur along the axis is the mean of so many views.
    private const int SampledViews = 96;

    private readonly float[] taps;

    // Null where no ray passes from slice to slice.
    private readonly AxialTaps? axial;

    /// <param name="ofSlice">The round trip of one slice, whose mean response to an impulse is measured.</param>
    /// <param name="field">The pixels that it takes and gives.</param>
    public RoundTripFilter(Func<Tensor, Tensor> ofSlice, DiskMask field)
        : this(Measure(ofSlice, field), null, field)
    {
    }

    private RoundTripFilter(float[] taps, AxialTaps? axial, DiskMask field) =>
        (this.taps, this.axial, Field) = (taps, axial, field);

    public DiskMask Field { get; }

    /// <summary>With the blur along the axis of a volume, whose views circle about that.</summary>
    public RoundTripFilter InVolume(VectorGeometry geometry, DiskMask field, ResamplingBlur? resampling)
    {
        VolumeGrid grid = geometry.Volume;
        ushort[] rings = new ushort[grid.Rows * grid.Columns];
        Compute.For(grid.Rows, row =>
        {
            for (int column = 0; column < grid.Columns; column++)
            {
                double radius = double.Hypot(grid.Offset.X + grid.Slice.X(column), grid.Offset.Y + grid.Slice.Y(row));
                rings[row * grid.Columns + column] = (ushort)Math.Min(radius / grid.PixelSize, grid.Rows + grid.Columns);
            }
        });
        return new(taps, new(AxialSpread(geometry, rings.Max() + 1, resampling?.Along ?? 1), rings), field);
    }

    /// <summary>The filter of some of the slices.</summary>
    public RoundTripFilter Part(Extent slices) =>
        axial is null ? this : new(taps, axial with { Spread = axial.Spread[slices.First..slices.End] }, Field);

    /// <summary><c>basis + sign · H images</c>, for plain tensors. The images may lie apart.</summary>
    public unsafe Tensor Add(Tensor basis, float sign, Tensor images) => Tensors.Scoped(() =>
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(images.size(0), axial?.Spread.Length ?? images.size(0));
        ArgumentOutOfRangeException.ThrowIfNotEqual(images.numel(), basis.numel());
        Tensor sum = empty(images.shape, ScalarType.Float32);
        new VolumeStencil(taps, axial, Field.Inside, (int)images.size(0), (int)images.size(2))
            .Add(images[0].Address(), (nint)images.stride(0), sign, basis.contiguous().Address(), sum.Address());
        return sum;
    });

    /// <summary>
    /// The weight a of the filter (a, 1 - 2a, a) along the axis, for each slice and each ring about the axis. A voxel takes its
    /// value from two detector rows, and each row's ray from two slices. So a is 0 where the rows meet the slices, and 1/6 on
    /// average; near the axis and the source's plane, all views agree. It is set so that alternating slices come back rightly.
    /// </summary>
    private static float[][] AxialSpread(VectorGeometry geometry, int rings, double resampled)
    {
        VolumeGrid grid = geometry.Volume;
        ViewVectors[] views = [.. Compute.Spread(SampledViews, geometry.ViewCount).Select(view => geometry.Views[view])];
        float[][] spread = [.. Enumerable.Range(0, grid.Slices).Select(_ => new float[rings])];
        Compute.For(rings, ring =>
        {
            float[] gains = new float[grid.Slices];
            foreach (ViewVectors view in views)
            {
                double RowOf(int slice) => view.Locate(new((ring + 0.5) * grid.PixelSize, 0, grid.Z(slice)))?.Row ?? slice;
                (double row, double step) = (RowOf(0) + geometry.Detector.OriginRow, RowOf(1) - RowOf(0));
                for (int slice = 0; slice < gains.Length; slice++, row += step)
                {
                    double share = row - Math.Floor(row);
                    gains[slice] += (float)((1 - share) * Alternating(share / step) + share * Alternating((1 - share) / step));
                }
            }

            for (int slice = 0; slice < gains.Length; slice++)
                spread[slice][ring] = (float)(1 - resampled * gains[slice] / views.Length) / 4;
        });
        return spread;

        // Linear interpolation of 1, -1, 1 and so on, at a distance from a 1.
        static double Alternating(double distance) => 1 - 2 * Math.Abs(distance - 2 * Math.Round(distance / 2));
    }

    /// <summary>Random signs keep the streaks of the impulses from adding up.</summary>
    private static float[] Measure(Func<Tensor, Tensor> roundTrip, DiskMask field)
    {
        using DisposeScope scope = NewDisposeScope();
        (int rows, int columns) = ((int)field.Domain.Shape[^2], (int)field.Domain.Shape[^1]);
        var random = new SeededRandom(0, RandomStream.Simulation, 0);
        (int At, float Sign)[] impulses =
        [
            .. from row in Places(rows)
               from column in Places(columns)
               where field.Inside[row].Widened(-Reach).Contains(column)
               select (row * columns + column, random.Chance(0.5) ? 1f : -1f),
        ];
        float[] image = new float[rows * columns];
        Array.ForEach(impulses, impulse => image[impulse.At] = impulse.Sign);
        image = roundTrip(Tensors.From(image, rows, columns)).ToFloats();

        float[] taps =
        [
            .. from row in Enumerable.Range(-Reach, Side)
               from column in Enumerable.Range(-Reach, Side)
               let offset = row * columns + column
               select impulses.Sum(impulse => impulse.Sign * (image[impulse.At + offset] + image[impulse.At - offset]))
                   / Math.Max(1, 2 * impulses.Length),
        ];

        // A flat region comes back whole, so what lies beyond the square is spread over it.
        float missing = (1 - taps.Sum()) / taps.Length;
        return [.. taps.Select(tap => tap + missing)];

        static IEnumerable<int> Places(int count) =>
            Enumerable.Sequence((int)(count * (1 - ProbeWidth) / 2), (int)(count * (1 + ProbeWidth) / 2), ProbeSpacing);
    }
}
