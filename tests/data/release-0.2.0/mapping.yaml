unit: FIT
kind: transmitter
labels: {Safe seen: lambda_sd, Safe unseen: lambda_su, Danger seen: lambda_dd, Danger unseen: lambda_du, Shelf: ignore}
