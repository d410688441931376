using static LearnedGradient.IO.Tests.Hdf5Fixtures;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class BeamlineLayoutTests
{
    [Theory]
    [InlineData("x_flag", "flipped left to right,")]
    [InlineData("y_flag", "flipped upside down")]
    [InlineData("about_y", "flipped left to right,")]
    [InlineData("about_x", "flipped upside down")]
    [InlineData("about_both", "flipped left to right and upside down")]
    [InlineData("z_upwards", "flipped left to right,")]
    public void A_mirrored_detector_is_put_right_for_all_frames(string entry, string remark)
    {
        using StoredScan scan = Open("nxtomo.h5", entry);
        IsRamp(scan.Sinograms, 3, 4, 5);
        IsRamp(scan.Flats, 3, 2, 5, offset: 5000);
        IsRamp(scan.Darks, 3, 1, 5, offset: 7);
        Assert.Contains(remark, scan.Description);
        Assert.Empty(scan.Warnings);
    }

    [Theory]
    [InlineData("magnified", 0.00065, null)]
    [InlineData("zero_size", 0.0065, "sample/x_pixel_size is 0")]
    [InlineData("text_size", 0.0065, "sample/x_pixel_size does not hold real numbers")]
    [InlineData("odd_unit", 2, "The unit \"ell\"")]
    [InlineData("tilted", 0.0065, "turns the detector by 3 degrees")]
    public void The_samples_pixel_size_comes_first_and_what_is_unusable_is_reported(string entry, double spacing, string? warning)
    {
        using StoredScan scan = Open("nxtomo.h5", entry);
        IsRamp(scan.Sinograms, 3, 4, 5);
        Assert.Equal(spacing, scan.Metadata.DetectorSpacing.Value, tolerance: 1e-12);
        Warns(scan, warning);
    }

    [Theory]
    [InlineData("nan_dark", null)]
    [InlineData("nan_view", "view 3 is at NaN")]
    [InlineData("standing", "every view is at 5")]
    public void Only_the_projections_need_usable_angles(string entry, string? warning)
    {
        using StoredScan scan = Open("nxtomo.h5", entry);
        Assert.Equal(warning is null ? [10, 20, 30, 40] : null, scan.Metadata.AnglesDegrees);
        Warns(scan, warning);
    }

    [Fact]
    public void A_missing_source_is_named_whichever_frames_it_holds()
    {
        using StoredScan noDark = Open("nxtomo.h5", "lost_dark"), oneFlat = Open("nxtomo.h5", "lost_flat");
        Assert.Null(noDark.Darks);
        Warns(noDark, "lacks darks 0. The file gone.h5 is missing. Give them with ScanOptions.DarkPath.");
        IsRamp(oneFlat.Flats, 3, 1, 5, offset: 5000);
        Warns(oneFlat, "lacks flats 1. The file gone.h5 is missing.");
        IsRamp(oneFlat.Sinograms, 3, 4, 5);
        Assert.Contains("lacks frames 3. The file gone.h5 is missing.", Refusal(PathOf("nxtomo.h5"), "lost_view"));
    }

    [Fact]
    public void Broken_links_to_flats_and_angles_are_named()
    {
        using StoredScan scan = Open("lost-links.h5");
        Assert.Collection(
            scan.Warnings,
            flats => Assert.Contains("exchange/data_white leads nowhere. The file flats.h5 is missing.", flats),
            angles => Assert.Contains("exchange/theta leads nowhere. There is no /motor", angles));
    }

    [Fact]
    public void Constants_stand_for_blank_frames_and_a_step_for_missing_angles()
    {
        using StoredScan scan = Open("constants.h5");
        Assert.Equal([9000, 9000, 9000, 9000, 9000], Slice(scan.Flats, 2));
        Assert.Equal([100, 100, 100, 100, 100], Slice(scan.Darks, 0));
        Assert.True(scan.Metadata is { AnglesDegrees: [5, 2.5, 0, -2.5], AngleUnitIsStated: true, IsLineIntegrals: false });
        Assert.Empty(scan.Warnings);
    }

    [Fact]
    public void What_was_measured_outranks_constants_and_steps()
    {
        using StoredScan scan = Open("measured.h5");
        IsRamp(scan.Flats, 3, 2, 5, offset: 5000);
        IsRamp(scan.Darks, 3, 2, 5, offset: 7);
        Assert.Equal([0, 1, 2, 3], scan.Metadata.AnglesDegrees);
    }

    [Fact]
    public void Flats_of_zeros_are_left_out_with_a_warning()
    {
        using StoredScan none = Open("blank-flat.h5"), some = Open("one-blank-flat.h5");
        Assert.Null(none.Flats);
        Warns(none, "all zero, so none is used");
        IsRamp(some.Flats, 3, 2, 5, offset: 5000);
        Warns(some, "1 of the flat fields");
    }

    [Theory]
    [InlineData("axes.npy", null, 1, 4)]
    [InlineData("axes.npz", "c", 3, 4)]
    [InlineData("axes.npz", "fortran", 3, 4)]
    [InlineData("axes.npz", "flat", 1, 4)]
    [InlineData("axes.npz", "kept", 3, 1)]
    [InlineData("axes.mat", null, 3, 4)]
    public void Axes_of_length_one_beyond_three_are_dropped(string file, string? array, int slices, int rows)
    {
        using StoredScan scan = Open(file, array);
        IsRamp(scan.Sinograms, slices, rows, 5);
        Assert.Equal(slices > 1, scan.Sinograms.Shape.IsStack);
    }

    [Theory]
    [InlineData("axes.mat", null, 45)]
    [InlineData("axes.npz", "c", 1)]
    public void Angles_have_the_unit_in_their_name(string file, string? array, double step)
    {
        using StoredScan scan = Open(file, array);
        Assert.Equal([0, step, 2 * step, 3 * step], scan.Metadata.AnglesDegrees.Select(angle => Math.Round(angle, 9)));
        Assert.True(scan.Metadata.AngleUnitIsStated);
    }

    internal static void Warns(StoredScan scan, string? warning)
    {
        if (warning is null)
            Assert.Empty(scan.Warnings);
        else
            Assert.Contains(warning, Assert.Single(scan.Warnings));
    }
}
