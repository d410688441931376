namespace LearnedGradient;

/// <summary>Thinner, taller and coarser versions of a cone scan, and the cone of a parallel stack.</summary>
internal static class ConeParts
{
    /// <summary>
    /// A stack of parallel slices, as a cone whose rays are nowhere more than a fiftieth of a cell from theirs.
    /// </summary>
    public static ConeBeam FromAfar(ParallelBeam slice, int slices, double sliceSpacing)
    {
        (Detector row, ImageGrid grid) = (slice.Detector, slice.Image);
        double reach = Math.Max(grid.Radius, slices * sliceSpacing / 2), distance = 50 * reach * reach / row.Spacing;
        return new ConeBeam(
            slice.Angles,
            new FlatPanel(row.Count, slices, row.Spacing, row.Center, sliceSpacing),
            distance,
            distance,
            new VolumeGrid(slices, grid.Rows, grid.Columns, grid.PixelSize, sliceSpacing));
    }

    /// <summary>Some slices, with only the detector rows that they need. Both stay where they are in space.</summary>
    public static (ConeBeam Geometry, Extent DetectorRows) Slab(this ConeBeam cone, Extent slices)
    {
        Extent rows = cone.RowsSeeing(slices);
        return (cone.With(detector: cone.Detector.Part(rows), volume: cone.Volume.Part(slices)), rows);
    }

    /// <summary>
    /// The volume grown along z until no ray enters or leaves through its ends, and where the original slices lie in it.
    /// Otherwise a solver heaps all that lies beyond the ends onto the last slices.
    /// </summary>
    public static (ConeBeam Geometry, Extent Original) Extended(this ConeBeam cone)
    {
        Extent grown = cone.SlicesMet();
        return (cone.With(volume: cone.Volume.Part(grown)), new Extent(0, cone.Volume.Slices).From(grown));
    }

    /// <summary>
    /// Voxels about <paramref name="scale"/> times as wide and <paramref name="sliceScale"/> times as high, on a panel that is
    /// binned to match them; and how many rows and cells went into each bin.
    /// </summary>
    public static (ConeBeam Geometry, int RowBin, int CellBin) Coarser(this ConeBeam cone, int scale, int sliceScale)
    {
        VolumeGrid volume = cone.Volume.Coarser(scale, sliceScale);
        int rows = Bin(volume.SliceSpacing / cone.RowSpacingAtAxis, cone.Detector.Rows);
        int cells = Bin(volume.PixelSize / cone.Fan.SpacingAtAxis, cone.Detector.Count);
        return (cone.With(detector: cone.Detector.Binned(rows, cells), volume: volume), rows, cells);

        static int Bin(double cellsInVoxel, int count) => Math.Clamp((int)(cellsInVoxel + 0.25), 1, count);
    }

    /// <summary>One detector row with only the slices that its rays meet; or null if some lie beyond the volume.</summary>
    public static (ConeBeam Geometry, Extent Slices)? Row(this ConeBeam cone, int row)
    {
        int slice = cone.SliceSeenBy(row);
        ConeBeam line =
            cone.With(detector: cone.Detector.Part(new(row, row + 1)), volume: cone.Volume.Part(new(slice, slice + 1)));
        (ConeBeam grown, Extent own) = line.Extended();
        var met = new Extent(slice - own.First, slice - own.First + grown.Volume.Slices);
        return met == met.Within(cone.Volume.Slices) ? (grown, met) : null;
    }

    /// <summary>The slice in which a detector row sees the axis. It may lie beyond the volume.</summary>
    public static int SliceSeenBy(this ConeBeam cone, int row) =>
        (int)Math.Floor(cone.Volume.SliceAt((row - cone.Detector.CenterRow) * cone.RowSpacingAtAxis) + 0.501);

    /// <summary>The detector rows that the transform of some slices reaches, and that their FDK reads.</summary>
    public static Extent RowsSeeing(this ConeBeam cone, Extent slices)
    {
        // Interpolation spreads a slice as far as its neighbours.
        FlatPanel panel = cone.Detector;
        Extent upright = Extent.Around(
            from slice in new[] { slices.First - 1, slices.End }
            from magnification in Magnifications(cone)
            select panel.CenterRow + cone.Volume.Z(slice) * magnification / panel.RowSpacing).Within(panel.Rows);
        if (panel.RollDegrees == 0)
            return upright;

        // Rolling the panel moves no cell by more rows than it moves a corner, and its cubic reaches two rows farther.
        double shift = panel.Corners.Max(corner => Math.Abs(
            panel.Locate(corner.U, corner.V).Row - panel.CenterRow - corner.V / panel.RowSpacing));
        return upright.Widened((int)Math.Min(Math.Ceiling(shift), panel.Rows) + 3).Within(panel.Rows);
    }

    /// <summary>The volume's slices, and those beyond its ends that rays pass while they cross the grid.</summary>
    public static Extent SlicesMet(this ConeBeam cone)
    {
        FlatPanel upright = cone.Detector.RollDegrees == 0 ? cone.Detector : cone.Detector.UprightCover();
        IEnumerable<double> met =
            from corner in upright.Corners
            from magnification in Magnifications(cone)
            select cone.Volume.SliceAt(corner.V / magnification);
        return Extent.Around([0, cone.Volume.Slices - 1, .. met]);
    }

    /// <summary>D / L at the grid's nearest and farthest point, with the half pixel that interpolation adds around it.</summary>
    private static double[] Magnifications(ConeBeam cone)
    {
        double reach = cone.Volume.Slice.Radius + cone.Volume.PixelSize / 2;
        double nearest = Math.Max(cone.SourceToAxis - reach, 1e-9 * reach);
        return [cone.SourceToDetector / nearest, cone.SourceToDetector / (cone.SourceToAxis + reach)];
    }
}
