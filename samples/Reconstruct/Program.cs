// Reconstructs a sinogram three ways, and writes the learned image.
// Run from the repository's root: dotnet run -c Release --project samples/Reconstruct
using LearnedGradient;
using LearnedGradient.IO;
using static TorchSharp.torch;

Acquisition scan = GeometryFile.Read("samples/sinogram.json");
using Tensor sinogram = ArrayFile.Read("samples/sinogram.npy");
using Tensor truth = Phantoms.SheppLogan(scan.Geometry.Image);
using Model model = ModelFile.Bundled("ellipses");

IReconstructor[] methods =
    [new FbpReconstructor(scan, FbpFilter.Hann), new TvReconstructor(scan), new LearnedReconstructor(model, scan)];
foreach (IReconstructor method in methods)
{
    using Tensor image = method.Reconstruct(sinogram);
    Console.WriteLine($"{method.GetType().Name,-22}{Metrics.Psnr(image, truth):F1} dB");
    if (method is LearnedReconstructor)
        ArrayFile.Write("artifacts/learned.png", image);
}
