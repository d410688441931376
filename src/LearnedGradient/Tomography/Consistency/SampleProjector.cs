using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// The ray transform of a <see cref="ScanSample"/> and its transpose, on a grid that holds all that its rays meet.
/// </summary>
internal abstract class SampleProjector
{
    // Ten times the usual. It takes a pitch or a cone that is far too steep to need more.
    private const int MaxVoxels = 1 << 21;

    /// <summary>The number of pixels or voxels.</summary>
    public abstract int Unknowns { get; }

    /// <exception cref="ArgumentException">No small grid holds what the rays meet.</exception>
    public static SampleProjector For(ScanSample sample)
    {
        if (!sample.IsVolume)
            return new OfSlice(sample.Rotary!.Slice.With(image: sample.Grid));

        VectorGeometry rays = sample.Vectors ?? sample.Rotary!.ToVectors(new(1, 1, 1, 1e-12));
        ImageGrid grid = sample.Grid;
        VolumeGrid covered = rays.Orbit.CoveredVolume(grid);

        // Steep rays leave through the faces of any volume, so theirs is taken half as high again as what the scan covers.
        double height = covered.Slices * covered.SliceSpacing * (rays.Orbit.IsLevel ? 1 : 1.5);
        double spacing = rays.Orbit.IsLevel ? rays.Orbit.RowPitch : grid.PixelSize;
        var volume =
            new VolumeGrid((int)Math.Max(1, Math.Round(height / spacing)), grid.Rows, grid.Columns, grid.PixelSize, spacing);
        VectorGeometry whole = rays.WithVolume(volume with { Offset = covered.Offset }).Extended().Geometry;
        return whole.Voxels <= MaxVoxels ? new OfVolume(whole) : throw new ArgumentException("The sample's volume is too high.");
    }

    public abstract float[] Project(float[] image);

    public abstract float[] BackProject(float[] data);

    /// <summary>As <see cref="RayTransform"/> does it, but on arrays.</summary>
    private sealed class OfSlice : SampleProjector
    {
        private readonly ScanGeometry flat;
        private readonly LaneProjector lanes;
        private readonly float[]? places;

        public OfSlice(ScanGeometry geometry)
        {
            flat = geometry.OnFlatDetector();
            lanes = new(flat, isRayDriven: true, Simd.Width);
            places = ReferenceEquals(flat, geometry) ? null : [.. Enumerable.Range(0, geometry.Detector.Count)
                .Select(cell => (float)Math.Clamp(flat.CellAtReach(geometry.ReachOfRay(cell)), 0, flat.Detector.Count - 1))];
        }

        public override int Unknowns => flat.Image.Rows * flat.Image.Columns;

        public override float[] Project(float[] image)
        {
            float[] data = new float[flat.Angles.Count * flat.Detector.Count];
            lanes.Project(image, data);
            return places is null ? data : Resample(data, new float[flat.Angles.Count * places.Length], transposed: false);
        }

        public override float[] BackProject(float[] data)
        {
            float[] image = new float[Unknowns];
            if (places is not null)
                data = Resample(new float[flat.Angles.Count * flat.Detector.Count], data, transposed: true);
            lanes.BackProject(data, image);
            return image;
        }

        private float[] Resample(float[] onFlat, float[] onArc, bool transposed)
        {
            int cells = flat.Detector.Count;
            for (int ray = 0; ray < onArc.Length; ray++)
            {
                (int view, int cell) = Math.DivRem(ray, places!.Length);
                for (int tap = 0; tap < PanelMap.Taps; tap++)
                {
                    int source = view * cells + PanelMap.Sample(places[cell], tap, cells);
                    if (transposed)
                        onFlat[source] += PanelMap.Weight(places[cell], tap) * onArc[ray];
                    else
                        onArc[ray] += PanelMap.Weight(places[cell], tap) * onFlat[source];
                }
            }

            return transposed ? onFlat : onArc;
        }
    }

    /// <summary>As <see cref="VolumeTransform"/> does it, but on arrays.</summary>
    private sealed unsafe class OfVolume(VectorGeometry geometry) : SampleProjector
    {
        private readonly (UprightPanels Group, TiledProjector Kernels, PanelResampler? Resampler)[] groups =
        [
            .. UprightPanels.For(geometry).Select(group => (
                group,
                new TiledProjector(new RaySweep(UprightScan.Of(group.Panels, group.Axis)), Simd.Width),
                group.AreReal ? null : new PanelResampler(group.Panels, geometry.Part(someViews: group.Views)))),
        ];

        public override int Unknowns => (int)geometry.Voxels;

        public override float[] Project(float[] image)
        {
            float[] data = new float[geometry.Rays];
            foreach ((UprightPanels group, TiledProjector kernels, PanelResampler? resampler) in groups)
            {
                float[] onPanels = new float[group.Panels.Rays], own = resampler is null ? onPanels : new float[RaysOf(group)];
                fixed (float* voxels = Swapped(image, group.Axis, back: false), panels = onPanels, rays = own)
                {
                    kernels.Project(voxels, panels);
                    resampler?.Run(panels, rays, transposed: false);
                }

                foreach ((int part, int whole) in Lines(group))
                    Array.Copy(own, part, data, whole, geometry.DetectorColumns);
            }

            return data;
        }

        public override float[] BackProject(float[] data)
        {
            float[] sum = new float[Unknowns], image = new float[Unknowns];
            foreach ((UprightPanels group, TiledProjector kernels, PanelResampler? resampler) in groups)
            {
                float[] own = new float[RaysOf(group)], onPanels = resampler is null ? own : new float[group.Panels.Rays];
                foreach ((int part, int whole) in Lines(group))
                    Array.Copy(data, whole, own, part, geometry.DetectorColumns);
                fixed (float* voxels = image, panels = onPanels, rays = own)
                {
                    resampler?.Run(panels, rays, transposed: true);
                    kernels.BackProject(panels, voxels);
                }

                Spans.Add(sum, Swapped(image, group.Axis, back: true), sum);
            }

            return sum;
        }

        private int RaysOf(UprightPanels group) => geometry.DetectorRows * group.Views.Length * geometry.DetectorColumns;

        /// <summary>Where each detector row of each of a group's views starts, in the group's data and in the scan's.</summary>
        private IEnumerable<(int Part, int Whole)> Lines(UprightPanels group)
        {
            for (int line = 0; line < geometry.DetectorRows * group.Views.Length; line++)
            {
                (int row, int view) = Math.DivRem(line, group.Views.Length);
                int whole = row * geometry.ViewCount + group.Views[view];
                yield return (line * geometry.DetectorColumns, whole * geometry.DetectorColumns);
            }
        }

        /// <summary>From a volume's own order to the kernels', which have the upright axis first; or back.</summary>
        private float[] Swapped(float[] voxels, VolumeAxis axis, bool back)
        {
            if (axis == VolumeAxis.Slices)
                return voxels;

            (int slices, int rows, int columns) = (geometry.Volume.Slices, geometry.Volume.Rows, geometry.Volume.Columns);
            float[] swapped = new float[voxels.Length];
            for (int own = 0; own < voxels.Length; own++)
            {
                (int slice, int row, int column) = (own / columns / rows, own / columns % rows, own % columns);
                int other =
                    axis == VolumeAxis.Rows ? (row * slices + slice) * columns + column : (column * rows + row) * slices + slice;
                swapped[back ? own : other] = voxels[back ? other : own];
            }

            return swapped;
        }
    }
}
